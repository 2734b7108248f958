import { isSameSecret } from '../../common/credentials.js';
import { causeOf, required } from '../../common/errors.js';
import type { Log } from '../../common/log.js';
import { Timer } from '../../common/timer.js';
import type { WorkQueue } from '../../common/work-queue.js';
import { briefly, type Work } from '../../common/work.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree/instance.js';
import type { Announcements } from '../announcements.js';
import { type Author, describeAuthor, SYSTEM } from '../author.js';
import type { PendingChanges } from '../datastores/pending-changes.js';
import type { Running } from '../datastores/running.js';
import type { Locks } from '../locks.js';

export interface CommitOptions {
  readonly confirmed?: { readonly timeoutSeconds: number; readonly persist: string | undefined } | undefined;
  readonly persistId?: string | undefined;
}

interface Pending {
  readonly before: { readonly tree: Branch; readonly number: number };
  readonly persist: string | undefined;
}

const TIMEOUT = 'confirm timeout';
const RETRY_MILLISECONDS = 1000;

/** Commits the candidate, for good or until it is confirmed (RFC 6241 sections 8.3.4.1 and 8.4). */
export class ConfirmedCommit {
  private pending: Pending | undefined;
  private readonly timer = new Timer();

  constructor(
    private readonly running: Running,
    private readonly candidate: PendingChanges,
    private readonly locks: Locks,
    private readonly queue: WorkQueue,
    private readonly log: Log,
    private readonly announce: (...event: Announcements['confirmed-commit']) => void,
  ) {}

  *commit(author: Author, { confirmed, persistId }: CommitOptions = {}): Work<void> {
    this.checkEntitled(author, persistId);
    const before = this.pending?.before ?? { tree: this.running.tree, number: this.running.head.number };
    yield* this.running.commit({
      author,
      action: confirmed ? 'confirmed commit' : 'commit',
      edit: () => briefly(() => this.candidate.result()),
      heldOffBy: ['running', 'candidate'],
      revertNumber: confirmed ? before.number : this.pending && null,
    });
    this.candidate.clear();
    if (!confirmed) {
      if (this.pending) this.announce('complete', author);
      return this.finish();
    }
    this.announce(this.pending ? 'extend' : 'start', author, confirmed.timeoutSeconds);
    this.pending = { before, persist: confirmed.persist ?? this.pending?.persist };
    const deadline = new Date(Date.now() + confirmed.timeoutSeconds * 1000).toISOString();
    const sooner =
      this.pending.persist === undefined
        ? 'when that session ends'
        : 'by a cancel-commit with its persist-id';
    this.locks.take('confirmed-commit', author, { remedy: `it is reverted at ${deadline}, or ${sooner}` });
    this.revertIn(confirmed.timeoutSeconds * 1000, TIMEOUT);
  }

  *cancel(author: Author, persistId: string | undefined): Work<void> {
    this.checkEntitled(author, persistId);
    if (!this.pending) {
      throw new RpcError('operation-failed', 'no confirmed commit is pending', { type: 'protocol' });
    }
    yield* this.revert(author, 'cancel-commit');
  }

  *endSession(author: Author): Work<void> {
    if (!this.locks.isHeldBy('confirmed-commit', author)) return;
    if (this.pending?.persist === undefined) yield* this.revertOrRetry('session ended unconfirmed');
    else this.locks.disown('confirmed-commit');
  }

  /** Even a persistent commit does not outlive the device that made it. */
  *failOver(): Work<void> {
    if (this.pending) yield* this.revertOrRetry('failover unconfirmed');
  }

  /** A commit that is still pending is taken back at the next start. */
  stop(): void {
    this.timer.clear();
  }

  private checkEntitled(author: Author, persistId: string | undefined): void {
    const persist = this.pending?.persist;
    if (persistId !== undefined) {
      if (persist !== undefined && isSameSecret(persistId, persist)) return;
      throw new RpcError('invalid-value', 'no pending confirmed commit has this persist-id', {
        type: 'protocol',
        parameterPath: ['persist-id'],
      });
    }
    const holder = this.locks.holderOf('confirmed-commit')?.author;
    if (holder && persist !== undefined) {
      throw new RpcError(
        'in-use',
        `a confirmed commit by ${describeAuthor(holder)} is pending; give its persist-id`,
        {
          info: { 'session-id': String(holder.sessionId ?? 0) },
        },
      );
    }
    this.locks.checkWritable(['confirmed-commit'], author);
  }

  private *revert(author: Author, action: string): Work<void> {
    const { tree } = required(this.pending, 'a pending commit').before;
    const holder = this.locks.holderOf('confirmed-commit')?.author;
    yield* this.running.commit({
      author,
      action,
      edit: () => briefly(() => tree),
      restores: true,
      heldOffBy: ['running', 'candidate'],
      revertNumber: null,
    });
    this.announce(action === TIMEOUT ? 'timeout' : 'cancel', author === SYSTEM && holder ? holder : author);
    this.finish();
  }

  /** Nobody waits for the outcome, so a full disk must not leave the commit standing. */
  private *revertOrRetry(action: string): Work<void> {
    try {
      yield* this.revert(SYSTEM, action);
    } catch (error) {
      this.log.error({ cause: causeOf(error) }, 'cannot revert an unconfirmed commit yet');
      this.revertIn(RETRY_MILLISECONDS, action);
    }
  }

  private revertIn(milliseconds: number, action: string): void {
    const { pending } = this;
    this.timer.set(milliseconds, () => this.queue.post(this.expire(pending, action)));
  }

  /** A confirmation may have been ahead of it in the queue. */
  private *expire(pending: Pending | undefined, action: string): Work<void> {
    if (this.pending === pending) yield* this.revertOrRetry(action);
  }

  private finish(): void {
    this.timer.clear();
    this.pending = undefined;
    this.locks.release('confirmed-commit');
  }
}
