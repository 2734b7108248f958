import { RpcError } from '../data/rpc-error.js';
import { type Author, describeAuthor, isSameSession, SYSTEM } from './author.js';
import type { DatastoreName } from './datastores/datastore.js';

/** A commit that awaits its second phase holds off other writers just as a lock does. */
export type Hold = DatastoreName | keyof typeof AWAITED;

const AWAITED = {
  'confirmed-commit': 'running awaits the confirmation of a commit',
  'prepared-transaction': 'running awaits the commit of a transaction prepared',
};
const SECOND_PHASES = ['confirmed-commit', 'prepared-transaction'] as const;

interface Terms {
  /** When it ends, and how to end it sooner. */
  readonly remedy?: string;
  /** Called each time that it has held someone off. */
  readonly onRefusal?: () => void;
}

export interface Holder extends Terms {
  readonly author: Author;
  readonly since: Date;
}

/** Each of these stops everyone else from changing running. */
export const RUNNING_HOLDS: readonly Hold[] = ['running', 'candidate', ...SECOND_PHASES];

/** Who holds what (RFC 6241 section 7.5). */
export class Locks {
  private readonly holders = new Map<Hold, Holder>();

  get all(): [Hold, Holder][] {
    return [...this.holders];
  }

  holderOf(hold: Hold): Holder | undefined {
    return this.holders.get(hold);
  }

  isHeldBy(hold: Hold, author: Author): boolean {
    const holder = this.holders.get(hold);
    return holder !== undefined && isSameSession(holder.author, author);
  }

  /** Throws `lock-denied` if the datastore is locked, even by the same session. */
  checkFree(datastore: DatastoreName, author: Author): void {
    const awaited =
      datastore === 'running' ? SECOND_PHASES.filter((hold) => !this.isHeldBy(hold, author)) : [];
    for (const hold of [datastore, ...awaited]) this.refuseIfHeld(hold, 'lock-denied');
  }

  /** Throws `in-use` if someone else has one of the holds. */
  checkWritable(holds: readonly Hold[], author: Author): void {
    if (author === SYSTEM) return;
    for (const hold of holds) if (!this.isHeldBy(hold, author)) this.refuseIfHeld(hold, 'in-use');
  }

  take(hold: Hold, author: Author, terms: Terms = {}): void {
    this.holders.set(hold, { author, since: new Date(), ...terms });
  }

  /** The hold outlives its session, which nobody should then be told to kill. */
  disown(hold: Hold): void {
    const holder = this.holders.get(hold);
    if (holder) this.holders.set(hold, { ...holder, author: { ...holder.author, sessionId: undefined } });
  }

  release(hold: Hold): void {
    this.holders.delete(hold);
  }

  private refuseIfHeld(hold: Hold, tag: 'lock-denied' | 'in-use'): void {
    const holder = this.holders.get(hold);
    if (!holder) return;
    holder.onRefusal?.();
    const what =
      hold === 'confirmed-commit' || hold === 'prepared-transaction' ? AWAITED[hold] : `${hold} is locked`;
    throw new RpcError(
      tag,
      `${what} by ${describeAuthor(holder.author)} since ${holder.since.toISOString()}${holder.remedy ? `; ${holder.remedy}` : ''}`,
      {
        info: { 'session-id': String(holder.author.sessionId ?? 0) },
      },
    );
  }
}
