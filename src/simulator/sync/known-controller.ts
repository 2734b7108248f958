import { required } from '../../common/errors.js';
import { limits } from '../../common/limits.js';
import { atOnce, briefly, type Work } from '../../common/work.js';
import { type Diff, diffTrees, NO_DIFF } from '../../data/diff/diff.js';
import { patch } from '../../data/diff/patch.js';
import { RpcError } from '../../data/rpc-error.js';
import { BranchDraft } from '../../data/tree/branch-draft.js';
import type { Branch } from '../../data/tree/instance.js';
import { asBranch, instanceOf } from '../../data/tree/tree.js';
import type { Committed } from '../../device/datastores/running.js';
import type { Device } from '../../device/device.js';
import { SchemaMismatch } from '../../store/decode-diff.js';
import { encodedAs, type EncodedDiff, type SimulatorTable } from '../../store/simulator-table.js';
import type { Schema } from '../../yang/schema.js';
import type { Doubt } from './doubts.js';

/** What the simulator takes a controller to know. */
export interface Knowledge {
  /** The last change whose transaction id it has. Null before its first sync. */
  readonly syncedNumber: number | null;
  /** Milliseconds since 1970. */
  readonly syncedAt: number;
  readonly readsIds: boolean;
  /** The top-level nodes that it reads, since its NED may have only some modules. Null for all. */
  readonly scope: readonly string[] | null;
  /** Its own changes whose reply never reached it. */
  readonly lostReplies: readonly number[];
  /** It gave up a commit although it seemed to have the current id. */
  readonly hasGivenUp: boolean;
  /** A commit that skipped the id check may have erased its stored id. Absent in older states. */
  readonly mayHaveNoId?: boolean;
  /** The change since which its copy has differed although it had the current id. Absent in older states. */
  readonly differsSince?: number | undefined;
  readonly doubt: Doubt | null;
}

/** A copy is stored as a version of running, and the diffs that lead from there to it. */
export interface StoredController extends Knowledge {
  readonly user: string;
  readonly address: string;
  readonly base: number;
  readonly diffCount: number;
}

/** A read of whole top-level nodes of running. */
export interface ConfigRead {
  readonly tree: Branch;
  readonly number: number;
  /** The nodes that the filter names. Null for all. */
  readonly scope: readonly string[] | null;
}

export const CONTROLLER_PREFIX = 'controller ';
/** Storing a copy anew costs its whole difference from running, so it is done only after this many changes. */
const LEAST_CHANGES_BETWEEN_REBASES = 100;
const MOST_DIFFS = 1000;

export function controllerName({ user, address }: { user: string; address?: string | null }): string {
  return `${user}@${address ?? ''}`;
}

/** A NETCONF client, known by user and address, and its copy of the configuration. Each update is stored. */
export class KnownController {
  /** A read of the configuration that did not count as a sync, unless a commit shows that it was one. */
  unconfirmedRead: ConfigRead | undefined;
  /** After a restart it is rebuilt when first needed. */
  private tree: Branch | undefined;
  private lastDrift: { readonly copy: Branch; readonly running: Branch; readonly diff: Diff } | undefined;

  constructor(
    private readonly device: Device,
    private readonly table: SimulatorTable,
    private stored: StoredController,
  ) {}

  get user(): string {
    return this.stored.user;
  }

  get address(): string {
    return this.stored.address;
  }

  /** Another object after each update. */
  get knowledge(): Knowledge {
    return this.stored;
  }

  get copy(): Branch {
    return this.tree ?? atOnce(this.loadCopy());
  }

  /** What its `compare-config` would show. */
  get drift(): Diff {
    return atOnce(this.findDrift());
  }

  /** The same with pauses. Until running or the copy changes, `drift` is then quick. */
  *findDrift(): Work<Diff> {
    const copy = yield* this.loadCopy();
    const {
      schema,
      running: { tree: running },
    } = this.device;
    if (this.lastDrift?.copy !== copy || this.lastDrift.running !== running) {
      const { scope } = this.stored;
      const read = scope ? withTopLevelOf(schema, copy, running, scope) : running;
      this.lastDrift = { copy, running, diff: yield* diffTrees(schema.root, copy, read) };
    }
    return this.lastDrift.diff;
  }

  /** What its `check-sync` would say. A client that never reads ids has only its copy to go by. */
  get isInSync(): boolean {
    const { syncedNumber, readsIds, hasGivenUp } = this.stored;
    if (syncedNumber === this.device.running.head.number) return !hasGivenUp;
    return !readsIds && this.drift.length === 0;
  }

  /** Whether its `check-sync` may say unknown rather than out-of-sync. */
  get mayBeUnknown(): boolean {
    return this.stored.mayHaveNoId === true && !this.isInSync;
  }

  /** Whether a read has all the top-level nodes that it manages. */
  isCoveredBy({ scope: named }: ConfigRead): boolean {
    return !named || (this.stored.scope?.every((name) => named.includes(name)) ?? false);
  }

  update(changes: Partial<Knowledge>): void {
    this.save(changes);
  }

  /** The same, together with a new copy. It blocks for as long as that copy differs from running. */
  updateWithCopy(copy: Branch, changes: Partial<Knowledge> = {}): void {
    atOnce(this.stageCopy(copy))(changes);
  }

  /** Run it in the device's queue, since running must not change meanwhile. */
  *editCopy(edit: (copy: Branch) => Work<Branch>, changes: Partial<Knowledge> = {}): Work<void> {
    const copy = yield* this.loadCopy();
    const store = yield* this.stageCopy(yield* edit(copy));
    // Another session of this controller may have finished a read during a pause.
    if (this.tree === copy) store(changes);
    else yield* this.editCopy(edit, changes);
  }

  /** Takes a controller that commits without ever having synced to have had running as it was before. */
  startBefore({ before, change }: Committed): void {
    const base = change.number - 1;
    this.tree = before;
    this.save({ syncedNumber: base, base, diffCount: 0 });
  }

  /** Gives the copy the changes of its own commit, but not what the device has added to them. */
  *applyOwn(committed: Committed, changes: Partial<Knowledge>): Work<void> {
    const { before, requested, tree, diff } = committed;
    const copy = yield* this.loadCopy();
    if (copy === before) return (yield* this.stageCopy(requested))(changes);
    const own = requested === tree ? diff : yield* diffTrees(this.device.schema.root, before, requested);
    const patched = yield* patch(copy, own, () => undefined);
    const added = yield* encodedAs(this.stored.diffCount + 1, own);
    if (this.tree !== copy) return yield* this.applyOwn(committed, changes);
    this.tree = patched;
    this.save({ ...changes, diffCount: added.number }, added);
  }

  /** The history cannot drop any change after the base of a stored copy, so an old base is moved up. */
  *rebaseIfOld(): Work<void> {
    const { running } = this.device;
    const { base, diffCount, syncedNumber } = this.stored;
    const age = running.head.number - base;
    if (age < Math.max(limits.history, LEAST_CHANGES_BETWEEN_REBASES) && diffCount < MOST_DIFFS) return;
    if (syncedNumber === null) this.updateWithCopy(running.tree);
    else yield* this.editCopy((copy) => briefly(() => copy));
  }

  forget(): void {
    this.table.remove(this.key);
  }

  private get key(): string {
    return CONTROLLER_PREFIX + controllerName(this);
  }

  private save(changes: Partial<StoredController>, added?: EncodedDiff): void {
    this.stored = { ...this.stored, ...changes };
    const { number } = this.device.running.head;
    if (changes.syncedNumber === number) {
      const { differsSince = number } = this.stored;
      this.stored = { ...this.stored, differsSince: this.differs() ? differsSince : undefined };
    }
    this.table.write(this.key, this.stored, this.stored.base, added);
  }

  /** A whole diff after each commit would be slow, so a difference that was found earlier is looked up first. */
  private differs(): boolean {
    const known = this.lastDrift?.diff ?? NO_DIFF;
    return hasFirstDifference(known, this.copy, this.device.running.tree) || this.drift.length > 0;
  }

  /** Does the slow part of storing a copy, and gives the function that stores it. Run it like `editCopy`. */
  *stageCopy(copy: Branch): Work<(changes: Partial<Knowledge>) => void> {
    const { schema, running } = this.device;
    const diff = yield* diffTrees(schema.root, running.tree, copy);
    const encoded = yield* encodedAs(1, diff);
    return (changes) => {
      // Sharing the tree keeps later diffs short.
      this.tree = diff.length > 0 ? copy : running.tree;
      this.lastDrift = undefined;
      const added = diff.length > 0 || this.stored.diffCount > 0 ? encoded : undefined;
      this.save({ ...changes, base: running.head.number, diffCount: diff.length > 0 ? 1 : 0 }, added);
    };
  }

  /** Whatever changes the stored copy also sets `tree`, which then wins over what was being read. */
  private *loadCopy(): Work<Branch> {
    const rebuilt = this.tree ?? (yield* this.rebuildCopy());
    if (!this.tree && !rebuilt) this.updateWithCopy(this.device.running.tree, { doubt: 'copy-lost' });
    return (this.tree ??= required(rebuilt, 'the copy of a controller'));
  }

  /** Undefined if the history or the modules no longer allow it. */
  private *rebuildCopy(): Work<Branch | undefined> {
    const { history, running } = this.device;
    const { base, diffCount } = this.stored;
    try {
      let tree = base === running.head.number ? running.tree : yield* history.treeAt(base);
      for (let number = 1; number <= diffCount; number++) {
        tree = yield* patch(tree, yield* this.table.readDiff(this.key, number), () => undefined);
      }
      return tree;
    } catch (error) {
      if (error instanceof RpcError || error instanceof SchemaMismatch) return undefined;
      throw error;
    }
  }
}

/** Whether two trees differ at the first node that `diff` names. */
function hasFirstDifference([first]: Diff, one: Branch, other: Branch): boolean {
  if (!first) return false;
  const [a, b] = [one, other].map((tree) => instanceOf(tree, first.schema, first.key));
  if (first.children.length > 0) return hasFirstDifference(first.children, asBranch(a), asBranch(b));
  return a !== b && (typeof a !== 'object' || typeof b !== 'object');
}

/** `tree`, with the named top-level nodes as `other` has them. */
export function withTopLevelOf(
  { root }: Schema,
  tree: Branch,
  other: Branch,
  names: readonly string[],
): Branch {
  const named = new Set(names);
  const draft = new BranchDraft(tree);
  for (const node of root.content.children) {
    if (named.has(node.memberName) && tree[node.slot] !== other[node.slot]) {
      draft.setAll(node, other[node.slot]);
    }
  }
  return draft.finish();
}
