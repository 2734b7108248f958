import { briefly, type Work } from '../../common/work.js';
import { diffTrees } from '../../data/diff/diff.js';
import { resolveUnions } from '../../data/edit/resolve-unions.js';
import { type RpcError, throwIfAny } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree/instance.js';
import { EMPTY } from '../../data/tree/tree.js';
import type { Change, Journal } from '../../store/journal.js';
import type { Schema } from '../../yang/schema.js';
import { type Author, SYSTEM } from '../author.js';
import {
  type PipelineSteps,
  type RunningState,
  validateCommit,
  type Validated,
  validateRestored,
} from '../commit/pipeline.js';
import { nextTransactionId } from '../commit/transaction-id.js';
import { type LockName, type Locks, RUNNING_LOCKS } from '../locks.js';
import { type OperFlagChanges, OperFlags } from '../oper-flags.js';
import { identityOfError } from './check-stored.js';
import type { Datastore } from './datastore.js';

export interface Transaction {
  readonly author: Author;
  /** For a change that the device makes when it is asked to, as in an action. Locks stop it as they would this user. */
  readonly requestedBy?: Author;
  /** The operation or event, for the history. */
  readonly action: string;
  /** Makes the new configuration out of the current one. */
  readonly edit: (running: Branch) => Work<Branch>;
  /** The locks that block it. The default is `RUNNING_LOCKS`. */
  readonly blockedBy?: readonly LockName[];
  /**
   * Set if it restores an earlier configuration, to which the device adds nothing. That is checked against the
   * schema, unless the loaded modules have `accepted` it before.
   */
  readonly restores?: 'accepted' | 'unchecked';
  /** The outcome of an earlier `validate`, which then stands whatever the oper flags have become. */
  readonly prepared?: Validated;
  /** Stored with the commit, and in force while it is validated. */
  readonly operFlags?: OperFlagChanges;
  /** Leaves no oper flag set, as on a new device. */
  readonly clearsOperFlags?: boolean;
  /**
   * The change that a restart must revert to, while a confirmed commit is pending. Null clears it, and
   * undefined leaves it as it is.
   */
  readonly revertNumber?: number | null | undefined;
}

export interface Committed extends Validated {
  readonly change: Change;
  readonly author: Author;
  /** For a change that the device makes in response to a commit: the author of that commit. */
  readonly cause: Author | undefined;
  readonly before: Branch;
}

/** If it gives work, the commit runs that before it goes on. */
type CommitListener = (committed: Committed) => Work<void> | void;

/** The running datastore, and the one way to change it: edit, derive, validate, persist, publish. */
export class Running implements Datastore, RunningState {
  private readonly listeners = new Set<CommitListener>();
  /**
   * The last successful validation. NSO validates a candidate and then commits it, and this saves validating
   * twice.
   */
  private lastValid: (RunningState & { source: string; valid: Validated }) | undefined;

  constructor(
    private readonly schema: Schema,
    private readonly journal: Journal,
    private readonly locks: Locks,
    private readonly steps: PipelineSteps,
    private state: RunningState & { readonly head: Change },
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

  get operFlags(): OperFlags {
    return this.state.operFlags;
  }

  /** The latest change, whose id is the transaction id. */
  get head(): Change {
    return this.state.head;
  }

  /** Gives the function that ends the subscription. */
  subscribe(listener: CommitListener): () => void {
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
  *validate(tree: Branch, author: Author, operFlags: OperFlags = this.operFlags): Work<Validated> {
    const known = this.lastValid;
    if (known?.tree === tree && known.operFlags === operFlags && known.source === author.source) {
      return known.valid;
    }
    const valid = yield* validateCommit(this.schema, this.steps, this.tree, { tree, operFlags }, author);
    this.lastValid = { tree, operFlags, source: author.source, valid };
    return valid;
  }

  /** Checks a configuration that running will become at a restart, as it would check a file to start with. */
  *validateSaved(given: Branch): Work<Validated> {
    const valid = yield* validateRestored(
      this.schema,
      this.steps,
      this.tree,
      yield* resolveUnions(this.schema, this.tree, given),
    );
    if (valid.diff.length > 0) {
      const errorsIn = (tree: Branch): Work<RpcError[]> =>
        this.steps.check(EMPTY, { tree, operFlags: OperFlags.NONE });
      const errors = yield* errorsIn(valid.tree);
      const old = new Set(errors.length > 0 ? (yield* errorsIn(this.tree)).map(identityOfError) : []);
      throwIfAny(errors.filter((error) => !old.has(identityOfError(error))));
    }
    return valid;
  }

  /** Gives undefined if the transaction changes nothing. If it throws, nothing has changed. */
  *commit(transaction: Transaction): Work<Committed | undefined> {
    const { author, action, restores, blockedBy = RUNNING_LOCKS, revertNumber } = transaction;
    const writer = transaction.requestedBy ?? author;
    this.locks.checkWritable(blockedBy, writer);
    const before = this.tree;
    let operFlags = this.operFlags.with(transaction.operFlags);
    const valid = transaction.prepared ?? (yield* this.editAndValidate(transaction, operFlags));
    this.lastValid = undefined;

    const commits: Committed[] = [];
    if (valid.diff.length > 0) {
      const committed = {
        ...valid,
        change: nextChange(this.head, author, action),
        author,
        cause: undefined,
        before,
      };
      commits.push(committed);
      const after = { tree: valid.tree, operFlags };
      if (!transaction.clearsOperFlags) operFlags = yield* this.steps.operFlagsAfter(before, after);
      const own = restores ? undefined : yield* this.ownChangeAfter(committed, after, operFlags);
      if (own?.committed.diff.length) commits.push(own.committed);
      operFlags = own?.operFlags ?? operFlags;
    }
    // A prepared transaction has passed this check, and must not fail now.
    if (!transaction.prepared) for (const { diff } of commits) this.locks.partial.checkChange(diff, writer);
    yield* this.store(commits, transaction.clearsOperFlags ? OperFlags.NONE : operFlags, revertNumber);
    return commits[0];
  }

  /** For oper flags that change while the configuration does not. */
  changeOperFlags(changes: OperFlagChanges | undefined): Work<void> {
    return this.store([], this.operFlags.with(changes));
  }

  private *editAndValidate({ author, edit, restores }: Transaction, operFlags: OperFlags): Work<Validated> {
    const { schema, tree: before } = this;
    const tree = yield* edit(before);
    if (restores === 'accepted' || tree === before) {
      return { tree, diff: yield* diffTrees(schema.root, before, tree), requested: tree };
    }
    return yield* restores
      ? validateRestored(schema, this.steps, before, tree)
      : this.validate(tree, author, operFlags);
  }

  /** It is worked out before either change is stored, so that a crash cannot come between the two. */
  private *ownChangeAfter(
    { before, tree, change, author: cause }: Committed,
    validated: RunningState,
    flagsBefore: OperFlags,
  ): Work<{ readonly committed: Committed; readonly operFlags: OperFlags } | undefined> {
    const { schema, steps } = this;
    try {
      const own = yield* steps.afterCommit(before, validated);
      if (!own) return undefined;
      const operFlags = flagsBefore.with(own.operFlags);
      const valid = yield* validateCommit(
        schema,
        steps,
        tree,
        { tree: yield* own.edit(tree), operFlags },
        SYSTEM,
      );
      const next = nextChange(change, SYSTEM, own.action);
      return { committed: { ...valid, change: next, author: SYSTEM, cause, before: tree }, operFlags };
    } catch (error) {
      steps.reportFailure(error);
      return undefined;
    }
  }

  private *store(
    commits: readonly Committed[],
    operFlags: OperFlags,
    revertNumber?: number | null,
  ): Work<void> {
    yield* this.journal.append(commits, {
      revertNumber,
      operFlags: operFlags.changesFrom(this.operFlags),
    });
    this.state = { ...this.state, operFlags };
    for (const committed of commits) {
      this.state = { tree: committed.tree, head: committed.change, operFlags };
      this.locks.partial.dropDeleted(committed.diff);
      for (const listener of this.listeners) yield* listener(committed) ?? [];
    }
  }
}

function nextChange(
  previous: Change | undefined,
  { user, source, address, metadata }: Author,
  action: string,
): Change {
  const time = Date.now();
  // `performance.now()` supplies only the fraction of a millisecond, since it does not follow the system's
  // time.
  const id = nextTransactionId(previous?.id, time + (performance.now() % 1));
  return {
    number: (previous?.number ?? 0) + 1,
    id,
    time,
    user,
    source,
    address: address ?? null,
    action,
    ...(metadata && { metadata }),
  };
}
