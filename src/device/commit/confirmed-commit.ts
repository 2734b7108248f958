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

/**
 * Commits the candidate, and reverts a confirmed commit that is not confirmed (RFC 6241 sections 8.3.4.1 and
 * 8.4).
 */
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
    this.checkMayConfirm(author, persistId);
    const before = this.pending?.before ?? { tree: this.running.tree, number: this.running.head.number };
    yield* this.running.commit({
      author: this.candidate.withMetadata(author),
      action: confirmed ? 'confirmed commit' : 'commit',
      edit: () => briefly(() => this.candidate.result()),
      blockedBy: ['running', 'candidate'],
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
    this.checkMayConfirm(author, persistId);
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

  /** A failover reverts a pending commit, even one with `persist`, as a reboot does (RFC 6241 section 8.4.1). */
  *failOver(): Work<void> {
    if (this.pending) yield* this.revertOrRetry('failover unconfirmed');
  }

  /** Stops the timer only. A commit that is still pending is reverted at the next start. */
  stop(): void {
    this.timer.clear();
  }

  private checkMayConfirm(author: Author, persistId: string | undefined): void {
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
      restores: 'accepted',
      blockedBy: ['running', 'candidate'],
      revertNumber: null,
    });
    this.announce(action === TIMEOUT ? 'timeout' : 'cancel', author === SYSTEM && holder ? holder : author);
    this.finish();
  }

  /** No client is there to see an error, so a revert that fails, as on a full disk, is tried again. */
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

  /** Does nothing if the commit was confirmed or extended while this waited in the queue. */
  private *expire(pending: Pending | undefined, action: string): Work<void> {
    if (this.pending === pending) yield* this.revertOrRetry(action);
  }

  private finish(): void {
    this.timer.clear();
    this.pending = undefined;
    this.locks.release('confirmed-commit');
  }
}
