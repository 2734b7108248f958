import { briefly, type Work } from '../../common/work.js';
import { type Diff, diffTrees } from '../../data/diff/diff.js';
import { type RpcError, throwIfAny } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree/instance.js';
import { validateChanges, validateTree } from '../../data/validate/validate.js';
import type { Change, Journal } from '../../store/journal.js';
import type { Schema } from '../../yang/schema.js';
import { type Author, SYSTEM } from '../author.js';
import type { OperFlags } from '../behaviour/behaviour.js';
import { nextTransactionId } from '../commit/transaction-id.js';
import { type LockName, type Locks, RUNNING_LOCKS } from '../locks.js';
import type { Datastore } from './datastore.js';

export interface Transaction {
  readonly author: Author;
  /** The operation or event, for the history. */
  readonly action: string;
  /** Makes the new configuration out of the current one. */
  readonly edit: (running: Branch) => Work<Branch>;
  /** The locks that block it. The default is `RUNNING_LOCKS`. */
  readonly blockedBy?: readonly LockName[];
  /** True if it restores an earlier configuration, which skips the `PipelineSteps`. */
  readonly restores?: boolean;
  /** For a change that the device makes in response to a commit: the author of that commit. */
  readonly cause?: Author;
  /**
   * The change that a restart must revert to, while a confirmed commit is pending. Null clears it, and
   * undefined leaves it as it is.
   */
  readonly revertNumber?: number | null | undefined;
}

export interface Committed {
  readonly change: Change;
  readonly author: Author;
  readonly cause: Author | undefined;
  readonly diff: Diff;
  readonly tree: Branch;
  /** The tree as its author left it, before the device derived anything. */
  readonly requested: Branch;
  readonly before: Branch;
}

/** The vendor-specific steps of the commit pipeline. They are skipped when an earlier configuration is restored. */
export interface PipelineSteps {
  readonly operFlags: OperFlags;
  derive(before: Branch, tree: Branch, author: Author): Work<Branch>;
  check(before: Branch, tree: Branch): Work<RpcError[]>;
  afterCommit(running: Running, committed: Committed): Work<void>;
}

interface Valid {
  readonly tree: Branch;
  readonly diff: Diff;
}

/** The running datastore, and the one way to change it: edit, derive, validate, persist, publish. */
export class Running implements Datastore {
  private readonly listeners = new Set<(committed: Committed) => void>();
  /**
   * The last successful validation. NSO validates a candidate and then commits it, and this saves validating
   * twice.
   */
  private lastValid: { requested: Branch; operFlags: OperFlags; source: string; valid: Valid } | undefined;

  constructor(
    private readonly schema: Schema,
    private readonly journal: Journal,
    private readonly locks: Locks,
    private readonly steps: PipelineSteps,
    private state: { readonly tree: Branch; readonly head: Change },
  ) {}

  /** Stores the valid configuration that a new device starts with, as its first change. */
  static initialize(journal: Journal, tree: Branch): Change {
    const change = nextChange(undefined, SYSTEM, 'start');
    journal.begin(change, tree);
    return change;
  }

  get tree(): Branch {
    return this.state.tree;
  }

  /** The latest change, whose id is the transaction id. */
  get head(): Change {
    return this.state.head;
  }

  /** Gives the function that ends the subscription. */
  subscribe(listener: (committed: Committed) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  result(): Branch {
    return this.tree;
  }

  *edit(author: Author, action: string, edit: Transaction['edit']): Work<void> {
    yield* this.commit({ author, action, edit });
  }

  replace(author: Author, action: string, tree: Branch): Work<void> {
    return this.edit(author, action, () => briefly(() => tree));
  }

  checkWritable(author: Author): void {
    this.locks.checkWritable(RUNNING_LOCKS, author);
  }

  /** What running would become if `author` committed this tree. It throws if that would be refused. */
  *validate(requested: Branch, author: Author): Work<Valid> {
    const known = this.lastValid;
    if (
      known?.requested === requested &&
      known.operFlags === this.steps.operFlags &&
      known.source === author.source
    ) {
      return known.valid;
    }
    const valid = yield* this.validateSchema(yield* this.steps.derive(this.tree, requested, author));
    throwIfAny(yield* this.steps.check(this.tree, valid.tree));
    this.lastValid = { requested, operFlags: this.steps.operFlags, source: author.source, valid };
    return valid;
  }

  /**
   * Validates an earlier or a saved configuration, against the schema only. An empty one is always accepted,
   * because a device may start empty although its modules have mandatory nodes. The next change must supply
   * them.
   */
  *validateRestored(tree: Branch): Work<Valid> {
    return tree.length === 0
      ? { tree, diff: yield* diffTrees(this.schema.root, this.tree, tree) }
      : yield* this.validateSchema(tree);
  }

  /** Gives undefined if the transaction changes nothing. If it throws, nothing has changed. */
  *commit({
    author,
    action,
    edit,
    cause,
    restores = false,
    blockedBy = RUNNING_LOCKS,
    revertNumber,
  }: Transaction): Work<Committed | undefined> {
    this.locks.checkWritable(blockedBy, author);
    const before = this.tree;
    const requested = yield* edit(before);
    const { tree, diff } = yield* restores || requested === before
      ? this.validateRestored(requested)
      : this.validate(requested, author);
    this.lastValid = undefined;
    if (diff.length === 0) {
      if (revertNumber !== undefined) this.journal.setRevertNumber(revertNumber);
      return undefined;
    }
    const change = nextChange(this.head, author, action);
    yield* this.journal.append(change, diff, tree, revertNumber);
    this.state = { tree, head: change };
    const committed = { change, author, cause, diff, tree, requested, before };
    for (const listener of this.listeners) listener(committed);
    if (!restores && !cause) yield* this.steps.afterCommit(this, committed);
    return committed;
  }

  private *validateSchema(tree: Branch): Work<Valid> {
    const diff = yield* diffTrees(this.schema.root, this.tree, tree);
    const wasValid = this.tree.length > 0;
    throwIfAny(yield* wasValid ? validateChanges(this.schema, tree, diff) : validateTree(this.schema, tree));
    return { tree, diff };
  }
}

function nextChange(previous: Change | undefined, { user, source, address }: Author, action: string): Change {
  const time = Date.now();
  // `performance.now()` supplies only the fraction of a millisecond, since it does not follow the system's
  // time.
  const id = nextTransactionId(previous?.id, time + (performance.now() % 1));
  return { number: (previous?.number ?? 0) + 1, id, time, user, source, address: address ?? null, action };
}
