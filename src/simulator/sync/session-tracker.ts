import { limits } from '../../common/limits.js';
import { briefly, type Work } from '../../common/work.js';
import type { Branch } from '../../data/tree/instance.js';
import type { Author } from '../../device/author.js';
import type { Committed } from '../../device/datastores/running.js';
import type { Device } from '../../device/device.js';
import type { CommitAttempt, CommitAttempts } from './commit-attempts.js';
import type { Controllers } from './controllers.js';
import {
  type ConfigRead,
  controllerName,
  type Knowledge,
  type KnownController,
  withTopLevelOf,
} from './known-controller.js';
import { type Selector, withPartsOf } from './partial-read.js';
import { PauseDetector } from './pause.js';

const BEGINS_COMMIT = ['discard-changes', 'lock', 'start-transaction'];
const TAKES_LOCK = ['lock', 'start-transaction'];
const ENDS_COMMIT = ['unlock', 'abort-transaction', 'close-session'];
const GOES_AHEAD = ['edit-config', 'edit-data', 'commit', 'prepare-transaction', 'get-config'];

/** What a session has done since its last pause: the requests of one action of NSO's, or of several in a script. */
interface Run {
  config?: ConfigRead | undefined;
  /** Parts that were read under a lock, which the controller takes only if it goes on to commit. */
  parts: ((copy: Branch) => Work<Branch>)[];
  /** The change whose id was read before any write. */
  checkedNumber?: number | undefined;
  write?: { readonly wasInSync: boolean; readonly last: Committed } | undefined;
}

/** A commit, from its first request until it unlocks. */
interface Attempt {
  readonly shared: CommitAttempt;
  isLocked: boolean;
  /** Its first read under the lock was of the id. */
  hasCheckedId: boolean;
  step: 'begun' | 'read-id' | 'went-ahead';
}

type Read = { readonly config: ConfigRead } | { readonly idOf: number };

/**
 * Tells from the requests of one session what NSO has done. These are its actions on the wire:
 *
 *     sync-from        get-config, id
 *     compare-config   get-config, and the id only if nothing differs
 *     check-sync       id
 *     sync-to          get-config, edit, id
 *     commit           lock, id, edit, id, unlock; when out of sync, only lock, id, unlock
 *
 * After its id check, a commit may read the data that an undo would need. That is no sync.
 * A client that never reads an id syncs with each read of the configuration, and knows each of its own changes.
 */
export class SessionTracker {
  private run: Run = { parts: [] };
  private readonly pause = new PauseDetector();
  /** What the previous request and the current one have read, while that is not yet part of a sync. */
  private previous: Read | undefined;
  private current: Read | undefined;
  private isAfterPause = false;
  private readCount = 0;
  private attempt: Attempt | undefined;

  constructor(
    private readonly author: Author,
    private readonly device: Device,
    private readonly controllers: Controllers,
    private readonly attempts: CommitAttempts,
  ) {}

  /** Called when a request arrives, before any injected fault delays it. */
  requested(operation: string): void {
    this.isAfterPause = this.pause.stop();
    [this.previous, this.current] = [this.current, undefined];
    if (this.isAfterPause && !this.attempt?.isLocked) this.run = { parts: [] };
    if (BEGINS_COMMIT.includes(operation)) {
      this.attempt ??= {
        shared: this.attempts.begin(controllerName(this.author)),
        isLocked: false,
        hasCheckedId: false,
        step: 'begun',
      };
    } else if (ENDS_COMMIT.includes(operation)) this.endAttempt();
    else if (this.attempt && GOES_AHEAD.includes(operation)) this.attempt.step = 'went-ahead';
  }

  /** Called once the whole reply is out. */
  replied(operation: string, isOk: boolean, length: number): void {
    this.pause.start(length);
    if (this.attempt && isOk && TAKES_LOCK.includes(operation)) this.attempt.isLocked = true;
  }

  readConfig(read: ConfigRead): void {
    const { controllers, previous } = this;
    const controller = controllers.findOrAdd(this.author);
    if (this.isForUndo(controller, read)) return;
    this.readCount++;
    const { scope } = read;
    // What a commit reads in place of the id check can be a whole top-level node.
    if (this.attempt?.isLocked && controller.knowledge.readsIds) {
      this.run.parts.push((copy) =>
        briefly(() => (scope ? withTopLevelOf(this.device.schema, copy, read.tree, scope) : read.tree)),
      );
    }
    if (!controller.knowledge.readsIds) {
      this.syncWithoutId(controller, read);
    } else if (previous && 'idOf' in previous && !this.isAfterPause) {
      this.syncFrom(controller, read, previous.idOf, true);
    } else if (!controller.isInSync) {
      controller.unconfirmedRead = read;
      controller.update({ doubt: 'read-without-id' });
    }
    this.current = { config: read };
    this.run.config = read;
  }

  readParts(tree: Branch, select: Selector): void {
    const controller = this.controllers.find(this.author);
    if (!controller || controller.knowledge.syncedNumber === null) return;
    if (this.attempt?.hasCheckedId) return;
    const withParts = (copy: Branch): Work<Branch> => withPartsOf(this.device.schema, copy, tree, select);
    if (this.attempt?.isLocked) return void this.run.parts.push(withParts);
    const { readsIds, doubt } = controller.knowledge;
    const changes: Partial<Knowledge> = readsIds ? { doubt: 'read-parts' } : {};
    if (controller.copy !== tree) this.device.queue.post(controller.editCopy(withParts, changes));
    else if (readsIds && doubt !== 'read-parts') controller.update(changes);
  }

  readId(number: number): void {
    const { previous, run, attempt } = this;
    const controller = this.controllers.findOrAdd(this.author);
    const isFirst = !controller.knowledge.readsIds;
    if (isFirst) controller.update({ readsIds: true });
    this.readCount++;
    if (run.write) return this.finishWrite(controller, run.write, number);
    if (!previous || !('config' in previous)) {
      this.current = { idOf: number };
      run.checkedNumber = number;
      if (attempt?.isLocked && attempt.step === 'begun') {
        attempt.step = 'read-id';
        attempt.hasCheckedId = true;
      }
    } else if (this.isAfterPause && controller.knowledge.syncedNumber !== null) {
      if (isFirst || !controller.isInSync) controller.update({ doubt: 'read-then-pause' });
    } else {
      const { syncedNumber, doubt } = controller.knowledge;
      // The read has counted already if no id was read before it, or one was read just before it.
      if (
        (isFirst || (controller.unconfirmedRead !== previous.config && doubt === 'read-among-others')) &&
        syncedNumber === number
      ) {
        if (!isFirst) controller.update({ doubt: null });
      } else this.syncFrom(controller, previous.config, number, this.readCount > 2);
      // A write that follows is a commit, not the rest of a sync-to, unless the locks were taken for it.
      this.run = {
        parts: [],
        checkedNumber: number,
        config: attempt?.isLocked ? previous.config : undefined,
      };
    }
  }

  /** Running has changed by this session's request, or by the device's response to it. */
  *committed(committed: Committed, isReplyLost: boolean): Work<void> {
    const { run, controllers } = this;
    const { change, cause } = committed;
    const controller = isReplyLost ? controllers.find(this.author) : controllers.findOrAdd(this.author);
    if (!controller) return;
    if (isReplyLost) {
      return controller.update({
        lostReplies: [...controller.knowledge.lostReplies, change.number].slice(-limits.history),
      });
    }

    if (controller.knowledge.syncedNumber === null) controller.startBefore(committed);
    // It compared the id and went ahead, so the read that it made at that id was a sync after all.
    if (
      controller.unconfirmedRead &&
      controller.unconfirmedRead.number === run.checkedNumber &&
      run.config !== controller.unconfirmedRead
    ) {
      controllers.recordSync(
        controller,
        'sync-from',
        controller.unconfirmedRead,
        controller.unconfirmedRead.number,
      );
    }
    controller.unconfirmedRead = undefined;
    for (const withParts of run.parts.splice(0)) yield* controller.editCopy(withParts);

    const { syncedNumber, readsIds } = controller.knowledge;
    const wasInSync = run.write?.wasInSync ?? syncedNumber === change.number - 1;
    run.write = { wasInSync, last: cause ? (run.write?.last ?? committed) : committed };
    const isUnchecked = run.checkedNumber === undefined;
    const changes: Partial<Knowledge> = readsIds
      ? { doubt: isUnchecked ? 'unchecked' : null, mayHaveNoId: isUnchecked }
      : syncedNumber === change.number - 1
        ? { syncedNumber: change.number, syncedAt: Date.now() }
        : {};
    if (cause) controller.update(changes);
    else yield* controller.applyOwn(committed, changes);
  }

  /** `byClient` is false if a fault or another session has ended it. */
  ended(byClient: boolean): void {
    this.pause.stop();
    if (this.attempt && !byClient) this.attempt.step = 'begun';
    this.endAttempt();
  }

  /** A commit stops at its id check if it is out of sync. A client that then reads all that it manages is syncing. */
  private isForUndo(controller: KnownController, read: ConfigRead): boolean {
    if (!this.attempt?.hasCheckedId || controller.knowledge.syncedNumber === null) return false;
    return controller.isInSync || !controller.isCoveredBy(read);
  }

  private syncWithoutId(controller: KnownController, read: ConfigRead): void {
    const { syncedNumber, scope } = controller.knowledge;
    const named = read.scope;
    if (syncedNumber === null || !named || controller.isCoveredBy(read)) {
      return this.controllers.recordSync(controller, 'sync-from', read, read.number);
    }
    const { schema, queue } = this.device;
    const withRead = (copy: Branch): Work<Branch> =>
      briefly(() => withTopLevelOf(schema, copy, read.tree, named));
    queue.post(controller.editCopy(withRead, { scope: scope && [...new Set([...scope, ...named])] }));
  }

  private syncFrom(
    controller: KnownController,
    read: ConfigRead,
    number: number,
    mayBeTwoActions: boolean,
  ): void {
    const changesVerdict =
      controller.knowledge.syncedNumber !== null && !controller.isInSync && controller.drift.length > 0;
    controller.unconfirmedRead = undefined;
    this.controllers.recordSync(
      controller,
      'sync-from',
      read,
      number,
      mayBeTwoActions && changesVerdict ? 'read-among-others' : null,
    );
  }

  /** The id comes after what the device has added to the commit, so a copy that lacks that differs silently. */
  private finishWrite(
    controller: KnownController,
    { wasInSync, last }: NonNullable<Run['write']>,
    number: number,
  ): void {
    const { config, checkedNumber } = this.run;
    this.run = { parts: [], checkedNumber: number };
    if (config) {
      this.controllers.recordSync(controller, 'sync-to', { ...config, tree: last.requested }, number);
    } else if (wasInSync) {
      this.controllers.recordCommit(controller, number, checkedNumber === undefined ? 'unchecked' : null);
    }
  }

  private endAttempt(): void {
    const { attempt } = this;
    this.attempt = undefined;
    attempt?.shared.end();
    const controller = this.controllers.find(this.author);
    const hasUnusedParts = this.run.parts.splice(0).length > 0 && attempt?.hasCheckedId === false;
    if (hasUnusedParts && !this.run.write && controller?.knowledge.readsIds && !controller.isInSync) {
      controller.update({ doubt: 'read-under-lock', mayHaveNoId: true });
    }
    if (attempt?.step !== 'read-id' || attempt.shared.isShared) return;
    this.run = { parts: [] };
    if (controller?.isInSync) this.controllers.recordGivingUp(controller);
  }
}
