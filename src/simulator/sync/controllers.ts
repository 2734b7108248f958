import { getOrCreate } from '../../common/collections.js';
import type { Work } from '../../common/work.js';
import type { Branch } from '../../data/tree/instance.js';
import type { Author } from '../../device/author.js';
import type { Device } from '../../device/device.js';
import type { Change } from '../../store/journal.js';
import type { SimulatorTable } from '../../store/simulator-table.js';
import type { Doubt } from './doubts.js';
import {
  type ConfigRead,
  CONTROLLER_PREFIX,
  controllerName,
  type Knowledge,
  KnownController,
  type StoredController,
} from './known-controller.js';

/** One mark on the timeline. */
export interface Sync {
  readonly user: string;
  readonly address: string;
  readonly kind: 'sync-from' | 'sync-to';
  /** Milliseconds since 1970. */
  readonly time: number;
  /** The last change that the controller has after it, and the last that it had before. */
  readonly number: number;
  readonly formerNumber: number | null;
  /** If it ends a silent drift: the change with which that began. */
  readonly differedSince?: number;
}

interface BeforeSync {
  readonly knowledge: Knowledge;
  readonly copy: Branch;
}

const MOST_SYNCS = 100;
const MOST_CONTROLLERS = 200;
const SYNCS = 'syncs';

/** The controllers of one device, and their syncs. `SessionTracker` says what each has done. */
export class Controllers {
  private loaded: Map<string, KnownController> | undefined;
  private loadedSyncs: readonly Sync[] | undefined;
  /** What each controller knew before its last sync, for as long as that may turn out to have been none. */
  private readonly beforeSync = new WeakMap<KnownController, BeforeSync>();

  constructor(
    private readonly device: Device,
    private readonly table: SimulatorTable,
  ) {}

  /** Those that have synced or written. The one that was in sync most recently comes first. */
  get all(): KnownController[] {
    return [...this.byName.values()]
      .filter(({ knowledge }) => knowledge.syncedNumber !== null)
      .reverse()
      .sort((a, b) => b.knowledge.syncedAt - a.knowledge.syncedAt);
  }

  get outOfSync(): KnownController[] {
    return this.all.filter(({ isInSync }) => !isInSync);
  }

  /** Those that have the current id and still lack something, so that nothing warns them. */
  get silentlyDiffering(): KnownController[] {
    return this.all.filter(({ isInSync, drift }) => isInSync && drift.length > 0);
  }

  /** The latest, oldest first. */
  get syncs(): readonly Sync[] {
    return (this.loadedSyncs ??= this.table.read<Sync[]>(SYNCS).flat());
  }

  find(author: Author): KnownController | undefined {
    return this.byName.get(controllerName(author));
  }

  findOrAdd(author: Author): KnownController {
    const { byName } = this;
    return getOrCreate(byName, controllerName(author), () => {
      if (byName.size >= MOST_CONTROLLERS) this.forgetOldest();
      return new KnownController(this.device, this.table, {
        user: author.user,
        address: author.address ?? '',
        syncedNumber: null,
        syncedAt: Date.now(),
        readsIds: false,
        scope: null,
        lostReplies: [],
        hasGivenUp: false,
        doubt: null,
        base: this.device.running.head.number,
        diffCount: 0,
      });
    });
  }

  /** The controller now has what it has read as its copy, and the id of change `number`. */
  recordSync(
    controller: KnownController,
    kind: Sync['kind'],
    read: ConfigRead,
    number: number,
    doubt: Doubt | null = null,
  ): void {
    const { knowledge, user, address } = controller;
    const { syncedNumber: formerNumber, differsSince } = knowledge;
    if (kind === 'sync-to' || formerNumber === null) this.beforeSync.delete(controller);
    else if (formerNumber < number) this.beforeSync.set(controller, { knowledge, copy: controller.copy });
    const time = Date.now();
    controller.updateWithCopy(read.tree, {
      syncedNumber: number,
      syncedAt: time,
      scope: read.scope,
      lostReplies: [],
      hasGivenUp: false,
      mayHaveNoId: false,
      differsSince: undefined,
      doubt,
    });
    const sync = {
      user,
      address,
      kind,
      time,
      number,
      formerNumber,
      ...(differsSince && { differedSince: differsSince }),
    };
    this.setSyncs([...this.syncs, sync].slice(-MOST_SYNCS));
  }

  /** The controller has the id that followed its own commit. */
  recordCommit(controller: KnownController, number: number, doubt: Doubt | null): void {
    this.beforeSync.delete(controller);
    controller.update({
      syncedNumber: number,
      syncedAt: Date.now(),
      lostReplies: [],
      hasGivenUp: false,
      mayHaveNoId: false,
      doubt,
    });
  }

  /** The controller has shown that it lacks the current id. So what looked like its last sync was none. */
  recordGivingUp(controller: KnownController): void {
    const before = this.beforeSync.get(controller);
    this.beforeSync.delete(controller);
    if (!before) return controller.update({ hasGivenUp: true, doubt: 'gave-up' });
    this.device.queue.post(this.undoSync(controller, controller.knowledge.syncedAt, before));
  }

  /**
   * The changes that it has missed, newest first, and their number, which includes any that the history has dropped.
   * Its own changes count only if nothing else explains why it lacks the id.
   */
  missedBy(controller: KnownController): { readonly changes: Change[]; readonly count: number } {
    if (controller.isInSync) return { changes: [], count: 0 };
    const { history } = this.device;
    const { syncedNumber, lostReplies } = controller.knowledge;
    const since = history.changes({ after: syncedNumber ?? 0 });
    const isOwn = (change: Change): boolean =>
      change.source === 'netconf' &&
      controllerName(change) === controllerName(controller) &&
      !lostReplies.includes(change.number);
    const dropped = Math.max(0, history.oldest - 1 - Math.max(1, syncedNumber ?? 0));
    const changes = dropped === 0 && since.every(isOwn) ? since : since.filter((change) => !isOwn(change));
    return { changes, count: changes.length + dropped };
  }

  /** Does with pauses what `outOfSync` and `silentlyDiffering` would otherwise do at once. */
  *findDrifts(): Work<void> {
    for (const controller of this.all) yield* controller.findDrift();
  }

  *rebaseOldCopies(): Work<void> {
    for (const controller of this.byName.values()) yield* controller.rebaseIfOld();
  }

  /** Read when first needed, since most devices of a fleet are idle. */
  private get byName(): Map<string, KnownController> {
    const { device, table } = this;
    return (this.loaded ??= new Map(
      table
        .read<StoredController>(CONTROLLER_PREFIX)
        .map((stored) => [controllerName(stored), new KnownController(device, table, stored)]),
    ));
  }

  private *undoSync(controller: KnownController, time: number, before: BeforeSync): Work<void> {
    const store = yield* controller.stageCopy(before.copy);
    // Another session of this controller may have synced during a pause.
    if (controller.knowledge.syncedAt !== time) return;
    const { syncedNumber, syncedAt, scope, lostReplies, differsSince } = before.knowledge;
    store({ syncedNumber, syncedAt, scope, lostReplies, differsSince, doubt: 'gave-up' });
    const name = controllerName(controller);
    this.setSyncs(
      this.syncs.filter((sync) => controllerName(sync) !== name || sync.number <= (syncedNumber ?? 0)),
    );
  }

  private setSyncs(syncs: readonly Sync[]): void {
    this.loadedSyncs = syncs;
    this.table.write(SYNCS, syncs);
  }

  private forgetOldest(): void {
    const { byName } = this;
    const oldest = [...byName.values()].reduce((a, b) =>
      b.knowledge.syncedAt < a.knowledge.syncedAt ? b : a,
    );
    oldest.forget();
    byName.delete(controllerName(oldest));
  }
}
