import { causeOf } from '../../common/errors.js';
import type { Log } from '../../common/log.js';
import { atOnce, type Work } from '../../common/work.js';
import { buildTree } from '../../data/edit/apply-edit.js';
import { editTree } from '../../data/edit/edit-tree.js';
import type { Edit } from '../../data/edit/edit.js';
import { type RpcError, throwIfAny } from '../../data/rpc-error.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import type { Branch } from '../../data/tree/instance.js';
import { overlayState } from '../../data/tree/overlay-state.js';
import type { Journal } from '../../store/journal.js';
import { type Author, SYSTEM } from '../author.js';
import type { Committed, PipelineSteps, Running } from '../datastores/running.js';
import type { DeviceModel } from '../model.js';
import type { DeviceState, OperFlagChanges, OperFlags, PlannedChange, Transition } from './behaviour.js';

/** Runs a `Behaviour` for one device: its steps of the commit pipeline, its planned changes and its oper flags. */
export class BehaviourRunner implements PipelineSteps {
  private flags: OperFlags;
  private overlay:
    { readonly running: Branch; readonly operFlags: OperFlags; readonly tree: Branch } | undefined;

  constructor(
    private readonly model: DeviceModel,
    private readonly journal: Journal,
    private readonly log: Log,
  ) {
    this.flags = new Set(journal.operFlags());
  }

  get operFlags(): OperFlags {
    return this.flags;
  }

  stateOf(running: Branch): DeviceState {
    return { root: openTree(this.model.schema, running), operFlags: this.operFlags };
  }

  /**
   * Nothing is derived for a NETCONF edit, so that a controller reads back exactly what it wrote.
   * `autoConfig` turns the device's own additions on for NETCONF too.
   */
  *derive(before: Branch, tree: Branch, { source }: Author): Work<Branch> {
    if (source === 'netconf' && !this.model.autoConfig) return tree;
    return yield* this.model.behaviour.derive(this.transition(before, tree), {
      cascades: source !== 'netconf',
    });
  }

  check(before: Branch, tree: Branch): Work<RpcError[]> {
    return this.model.behaviour.check(this.transition(before, tree));
  }

  /** A failure here is only logged, since the transaction is already committed and must be acknowledged. */
  *afterCommit(running: Running, { before, tree, author }: Committed): Work<void> {
    try {
      const planned = yield* this.model.behaviour.afterCommit(this.transition(before, tree));
      if (planned) {
        yield* this.applyChange(planned, running, { author: SYSTEM, action: planned.summary, cause: author });
      }
    } catch (error) {
      this.log.error({ cause: causeOf(error) }, 'the device could not make its own change after a commit');
    }
  }

  /** Commits the edits and stores the oper flags. Without edits there is no commit, so no lock can block it. */
  *applyChange(
    { edits = [], operFlags = {} }: PlannedChange,
    running: Running,
    who: { author: Author; action: string; cause?: Author },
  ): Work<Committed | undefined> {
    const former = this.flags;
    // Set before the commit, since the edits must be validated with the new oper flags.
    this.flags = withChanges(former, operFlags);
    let committed: Committed | undefined;
    try {
      if (edits.length > 0) {
        committed = yield* running.commit({ ...who, edit: (tree) => this.edited(tree, edits) });
      }
    } catch (error) {
      this.flags = former;
      throw error;
    }
    this.store(operFlags, former);
    return committed;
  }

  changeOperFlags(changes: OperFlagChanges): void {
    this.store(changes, this.flags);
    this.flags = withChanges(this.flags, changes);
  }

  private *edited(tree: Branch, edits: readonly Edit[]): Work<Branch> {
    const outcome = yield* editTree(this.model.schema, tree, edits, 'merge');
    throwIfAny(outcome.errors);
    return outcome.tree;
  }

  /** Running, with the state data whose parent nodes exist in it. */
  withState(running: Branch): Branch {
    const { operFlags, model } = this;
    if (this.overlay?.running !== running || this.overlay.operFlags !== operFlags) {
      const own = atOnce(buildTree(model.behaviour.state(this.stateOf(running)))).tree;
      const tree = [model.operational, own].reduce(
        (result, state) => overlayState(model.schema.root, result, state),
        running,
      );
      this.overlay = { running, operFlags, tree };
    }
    return this.overlay.tree;
  }

  private store(changes: OperFlagChanges, former: OperFlags): void {
    const changed = Object.entries(changes).filter(([flag, isSet]) => former.has(flag) !== isSet);
    if (changed.length > 0) this.journal.saveOperFlags(changed);
  }

  private transition(before: Branch, after: Branch): Transition {
    const { schema } = this.model;
    return { before: openTree(schema, before), after: openTree(schema, after), operFlags: this.operFlags };
  }
}

function withChanges(operFlags: OperFlags, changes: OperFlagChanges): OperFlags {
  if (Object.keys(changes).length === 0) return operFlags;
  const changed = new Set(operFlags);
  for (const [flag, isSet] of Object.entries(changes)) changed[isSet ? 'add' : 'delete'](flag);
  return changed;
}
