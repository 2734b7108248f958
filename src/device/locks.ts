import { RpcError } from '../data/rpc-error.js';
import type { Cursor } from '../data/tree/cursor.js';
import { type Author, describeAuthor, isSameSession, SYSTEM } from './author.js';
import type { DatastoreName } from './datastores/datastore.js';
import { type PartialLock, PartialLocks } from './partial-locks.js';

/**
 * A datastore lock, or the implicit lock of a pending confirmed commit or a prepared transaction. Those two
 * block other writers just as a `<lock>` does.
 */
export type LockName = DatastoreName | keyof typeof IMPLICIT_LOCK_MESSAGES;

const IMPLICIT_LOCK_MESSAGES = {
  'confirmed-commit': 'running awaits the confirmation of a commit',
  'prepared-transaction': 'running awaits the commit of a transaction prepared',
};
const IMPLICIT_LOCKS = ['confirmed-commit', 'prepared-transaction'] as const;

interface LockOptions {
  /** For error messages: when the lock ends, and how to end it sooner. */
  readonly remedy?: string;
  /** Set on a lock of running that keeps others from the candidate too, as a GUI or CLI user's lock does. */
  readonly coversCandidate?: boolean;
  /** Called each time that the lock makes a request fail. */
  readonly onRefusal?: () => void;
}

export interface LockHolder extends LockOptions {
  readonly author: Author;
  readonly since: Date;
}

/** Each of these stops everyone else from changing running. */
export const RUNNING_LOCKS: readonly LockName[] = ['running', 'candidate', ...IMPLICIT_LOCKS];

/** The locks of a device, and who holds them (RFC 6241 section 7.5). */
export class Locks {
  readonly partial = new PartialLocks();
  private readonly holders = new Map<LockName, LockHolder>();

  get all(): [LockName, LockHolder][] {
    return [...this.holders];
  }

  holderOf(lock: LockName): LockHolder | undefined {
    return this.holders.get(lock);
  }

  isHeldBy(lock: LockName, author: Author): boolean {
    const holder = this.holders.get(lock);
    return holder !== undefined && isSameSession(holder.author, author);
  }

  /** Throws `lock-denied` if the datastore or a part of it is locked, even by the same session. */
  checkFree(datastore: DatastoreName, author: Author): void {
    const implicit =
      datastore === 'running' ? IMPLICIT_LOCKS.filter((lock) => !this.isHeldBy(lock, author)) : [];
    for (const lock of [datastore, ...implicit]) this.refuseIfHeld(lock, 'lock-denied');
    if (datastore === 'running') this.partial.checkNone();
  }

  /** RFC 5717 sections 2.4.1 and 2.6.2. The locks that refuse it do so even if the same session holds them. */
  takePartial(author: Author, select: readonly string[], nodes: readonly Cursor[]): PartialLock {
    this.refuseIfHeld('running', 'lock-denied');
    this.refuseIfHeld('prepared-transaction', 'lock-denied');
    this.refuseIfHeld('confirmed-commit', 'in-use', 'outstanding-confirmed-commit');
    return this.partial.take(author, select, nodes);
  }

  /** Throws `in-use` if someone else holds one of these locks. */
  checkWritable(locks: readonly LockName[], author: Author): void {
    if (author === SYSTEM) return;
    for (const lock of locks) if (!this.isHeldBy(lock, author)) this.refuseIfHeld(lock, 'in-use');
  }

  take(lock: LockName, author: Author, options: LockOptions = {}): void {
    this.holders.set(lock, { author, since: new Date(), ...options });
  }

  /** For a lock that outlives its session. Errors then give session-id 0, since there is no session to kill. */
  disown(lock: LockName): void {
    const holder = this.holders.get(lock);
    if (holder) this.holders.set(lock, { ...holder, author: { ...holder.author, sessionId: undefined } });
  }

  release(lock: LockName): void {
    this.holders.delete(lock);
  }

  private refuseIfHeld(lock: LockName, tag: 'lock-denied' | 'in-use', appTag?: string): void {
    const holder = this.holders.get(lock);
    if (!holder) {
      if (lock === 'candidate' && this.holders.get('running')?.coversCandidate) {
        this.refuseIfHeld('running', tag);
      }
      return;
    }
    holder.onRefusal?.();
    const what =
      lock === 'confirmed-commit' || lock === 'prepared-transaction'
        ? IMPLICIT_LOCK_MESSAGES[lock]
        : `${lock} is locked`;
    throw new RpcError(
      tag,
      `${what} by ${describeAuthor(holder.author)} since ${holder.since.toISOString()}${holder.remedy ? `; ${holder.remedy}` : ''}`,
      {
        appTag,
        info: { 'session-id': String(holder.author.sessionId ?? 0) },
      },
    );
  }
}
