import { RpcError } from '../data/rpc-error.js';
import { type Author, describeAuthor, isSameSession, SYSTEM } from './author.js';

export type Datastore = 'running' | 'candidate';

/** A pending confirmed commit holds off other writers just as a lock does. */
export type Hold = Datastore | 'confirmed-commit';

export interface Holder {
  readonly author: Author;
  readonly since: Date;
}

export const ALL_HOLDS: readonly Hold[] = ['running', 'candidate', 'confirmed-commit'];

/** Who holds what (RFC 6241 section 7.5). */
export class Locks {
  private readonly holders = new Map<Hold, Holder>();

  holderOf(hold: Hold): Holder | undefined {
    return this.holders.get(hold);
  }

  isHeldBy(hold: Hold, author: Author): boolean {
    const holder = this.holders.get(hold);
    return holder !== undefined && isSameSession(holder.author, author);
  }

  /** Throws `lock-denied` if the datastore is locked, even by the same session. */
  checkFree(datastore: Datastore, author: Author): void {
    const holds: Hold[] = [datastore];
    if (datastore === 'running' && !this.isHeldBy('confirmed-commit', author)) holds.push('confirmed-commit');
    for (const hold of holds) this.refuseIfHeld(hold, 'lock-denied');
  }

  /** Throws `in-use` if someone else has one of the holds. */
  checkWritable(holds: readonly Hold[], author: Author): void {
    if (author === SYSTEM) return;
    for (const hold of holds) if (!this.isHeldBy(hold, author)) this.refuseIfHeld(hold, 'in-use');
  }

  take(hold: Hold, author: Author): void {
    this.holders.set(hold, { author, since: new Date() });
  }

  release(hold: Hold): void {
    this.holders.delete(hold);
  }

  private refuseIfHeld(hold: Hold, tag: 'lock-denied' | 'in-use'): void {
    const holder = this.holders.get(hold);
    if (!holder) return;
    const what =
      hold === 'confirmed-commit' ? 'running awaits the confirmation of a commit' : `${hold} is locked`;
    throw new RpcError(
      tag,
      `${what} by ${describeAuthor(holder.author)} since ${holder.since.toISOString()}`,
      {
        info: { 'session-id': String(holder.author.sessionId ?? 0) },
      },
    );
  }
}
