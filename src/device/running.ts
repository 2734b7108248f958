import { type Diff, diffTrees } from '../data/diff.js';
import { throwIfAny } from '../data/rpc-error.js';
import { type Branch, EMPTY } from '../data/tree.js';
import { validateChanges, validateTree } from '../data/validate/validate.js';
import type { Change, Journal } from '../store/journal.js';
import type { Schema } from '../yang/schema.js';
import { type Author, SYSTEM } from './author.js';
import { ALL_HOLDS, type Hold, type Locks } from './locks.js';
import { nextTransactionId } from './transaction-id.js';

export interface Transaction {
  readonly author: Author;
  /** The operation or event, for the history. */
  readonly action: string;
  /** Makes the new configuration out of the current one. */
  readonly edit: (running: Branch) => Branch;
  /** The holds that stop it, if not all do. */
  readonly heldOffBy?: readonly Hold[];
  /** The change that a restart goes back to from now on; null for none. */
  readonly revertNumber?: number | null | undefined;
}

export interface Committed {
  readonly change: Change;
  readonly author: Author;
  readonly diff: Diff;
  readonly tree: Branch;
}

/** The running datastore, and the one way to change it: edit, validate, persist, publish. */
export class Running {
  private readonly listeners: ((committed: Committed) => void)[] = [];
  /** NSO validates a candidate and then commits it, which need not cost twice. */
  private lastValid: { readonly tree: Branch; readonly diff: Diff } | undefined;

  constructor(
    private readonly schema: Schema,
    private readonly journal: Journal,
    private readonly locks: Locks,
    private state: { readonly tree: Branch; readonly head: Change },
  ) {}

  /** Stores the valid configuration that a new device starts with, as its first change. */
  static initialize(schema: Schema, journal: Journal, tree: Branch): Change {
    const change = nextChange(undefined, SYSTEM, 'start');
    journal.append(change, diffTrees(schema.root, EMPTY, tree), tree);
    return change;
  }

  get tree(): Branch {
    return this.state.tree;
  }

  /** The latest change, whose id is the transaction id. */
  get head(): Change {
    return this.state.head;
  }

  subscribe(listener: (committed: Committed) => void): void {
    this.listeners.push(listener);
  }

  /** Throws unless `tree` could become running. Gives the difference. */
  validate(tree: Branch): Diff {
    if (this.lastValid?.tree === tree) return this.lastValid.diff;
    const diff = diffTrees(this.schema.root, this.tree, tree);
    // A device may start empty although its modules have mandatory nodes. Its first change must supply them.
    const wasValid = this.tree.length > 0 || diff.length === 0;
    throwIfAny(wasValid ? validateChanges(this.schema, tree, diff) : validateTree(this.schema, tree));
    this.lastValid = { tree, diff };
    return diff;
  }

  /** Gives undefined if the transaction changes nothing. If it throws, nothing has changed. */
  commit({ author, action, edit, heldOffBy = ALL_HOLDS, revertNumber }: Transaction): Committed | undefined {
    this.locks.checkWritable(heldOffBy, author);
    const tree = edit(this.tree);
    const diff = this.validate(tree);
    this.lastValid = undefined;
    if (diff.length === 0) {
      if (revertNumber !== undefined) this.journal.setRevertNumber(revertNumber);
      return undefined;
    }
    const change = nextChange(this.head, author, action);
    this.journal.append(change, diff, tree, revertNumber);
    this.state = { tree, head: change };
    const committed = { change, author, diff, tree };
    for (const listener of this.listeners) listener(committed);
    return committed;
  }
}

function nextChange(previous: Change | undefined, { user, door, address }: Author, action: string): Change {
  const time = Date.now();
  // The finer clock lends only its microseconds: it does not follow changes of the system's time.
  const id = nextTransactionId(previous?.id, time + (performance.now() % 1));
  return { number: (previous?.number ?? 0) + 1, id, time, user, door, address: address ?? null, action };
}
