import { limits } from '../../common/limits.js';
import { atOnce, type Work } from '../../common/work.js';
import { type Diff, diffTrees } from '../../data/diff/diff.js';
import { patch } from '../../data/diff/patch.js';
import type { Branch } from '../../data/tree/instance.js';
import type { Author } from '../../device/author.js';
import type { Committed, Running } from '../../device/datastores/running.js';
import type { History } from '../../device/history.js';
import type { Change } from '../../store/journal.js';
import type { Schema } from '../../yang/schema.js';

/**
 * A NETCONF client, identified by user and address, with the copy of the configuration that it is inferred to
 * have.
 */
export interface KnownController {
  readonly user: string;
  readonly address: string;
  readonly copy: Branch;
  /** The last change whose transaction id it has. */
  readonly syncedNumber: number;
  readonly syncedAt: Date;
}

export interface FullRead {
  readonly user: string;
  readonly address: string;
  readonly time: Date;
  /**
   * `number` is the last change that the read included, and `formerNumber` the last that the controller had
   * before.
   */
  readonly number: number;
  readonly formerNumber: number | null;
}

const MOST_FULL_READS = 100;

/**
 * Infers from NETCONF traffic which controllers are in sync. A controller's copy is taken to be what it last
 * read in full, plus what it has written since.
 */
export class Controllers {
  /** The most recent reads of all of running, oldest first. */
  readonly fullReads: FullRead[] = [];
  private readonly byName = new Map<string, KnownController>();
  /** The numbers of the changes whose `ok` never reached their author. */
  private readonly unacknowledged = new Set<number>();
  private isReplyLost = false;

  constructor(
    private readonly schema: Schema,
    private readonly running: Running,
    private readonly history: History,
  ) {
    running.subscribe((committed) => this.noteWrite(committed));
  }

  /** The one that was in sync most recently comes first. */
  get all(): KnownController[] {
    return [...this.byName.values()].reverse();
  }

  /** The controllers that do not have the current transaction id, so that their `check-sync` would fail. */
  get behind(): KnownController[] {
    return this.all.filter(({ syncedNumber }) => syncedNumber < this.running.head.number);
  }

  /** A read counts only if its whole reply is sent. Call the returned function once it has been. */
  beginFullRead({ user, address = '' }: Author): () => void {
    const name = controllerName({ user, address });
    const { tree: copy, head } = this.running;
    return () => {
      const [time, formerNumber] = [new Date(), this.byName.get(name)?.syncedNumber ?? null];
      if (this.fullReads.push({ user, address, time, number: head.number, formerNumber }) > MOST_FULL_READS) {
        this.fullReads.shift();
      }
      this.byName.delete(name);
      this.byName.set(name, { user, address, copy, syncedNumber: head.number, syncedAt: time });
    };
  }

  /** Runs an operation whose reply will not arrive, so that its author learns nothing of what it changes. */
  *withReplyLost<T>(operation: Work<T>): Work<T> {
    this.isReplyLost = true;
    try {
      return yield* operation;
    } finally {
      this.isReplyLost = false;
    }
  }

  /** The number of changes in `missedBy`, plus those since the last sync that the history has dropped. */
  countMissedBy(controller: KnownController): number {
    return (
      this.missedBy(controller).length +
      Math.max(0, this.history.oldest - 1 - Math.max(1, controller.syncedNumber))
    );
  }

  /** How running differs from the controller's copy, as `compare-config` would show. */
  driftOf({ copy }: KnownController): Diff {
    return atOnce(diffTrees(this.schema.root, copy, this.running.tree));
  }

  /** The changes that others have made since it was in sync, newest first. */
  missedBy(controller: KnownController): Change[] {
    const isOwn = (change: Change): boolean =>
      change.source === 'netconf' &&
      controllerName(change) === controllerName(controller) &&
      !this.unacknowledged.has(change.number);
    return this.history.changes({ after: controller.syncedNumber }).filter((change) => !isOwn(change));
  }

  /**
   * Updates the copy of the controller that has committed. NSO reads the transaction id after the device's
   * own additions to its commit, so it stays in sync by the id although its copy lacks them.
   */
  private noteWrite({ author, cause = author, change, before, requested }: Committed): void {
    if (this.isReplyLost) this.unacknowledged.add(change.number);
    this.unacknowledged.delete(change.number - limits.history);
    if (cause.source !== 'netconf' || this.isReplyLost) return;
    const { user, address = '' } = cause;
    const name = controllerName({ user, address });
    const known = this.byName.get(name) ?? {
      user,
      address,
      copy: before,
      syncedNumber: change.number - 1,
      syncedAt: new Date(),
    };
    const written = cause === author ? requested : before;
    const copy =
      known.copy === before
        ? written
        : patch(known.copy, atOnce(diffTrees(this.schema.root, before, written)), () => undefined);
    const staysInSync = known.syncedNumber === change.number - 1;
    if (staysInSync) this.byName.delete(name);
    this.byName.set(name, {
      ...known,
      copy,
      ...(staysInSync ? { syncedNumber: change.number, syncedAt: new Date() } : {}),
    });
  }
}

export function controllerName({ user, address }: { user: string; address: string | null }): string {
  return `${user}@${address ?? ''}`;
}
