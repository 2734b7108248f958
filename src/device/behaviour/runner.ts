import { causeOf } from '../../common/errors.js';
import type { Log } from '../../common/log.js';
import { atOnce, type Work } from '../../common/work.js';
import { buildTree } from '../../data/edit/apply-edit.js';
import { editTree } from '../../data/edit/edit-tree.js';
import { type RpcError, throwIfAny } from '../../data/rpc-error.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import type { Branch } from '../../data/tree/instance.js';
import { overlayState } from '../../data/tree/overlay-state.js';
import { checkRulePaths } from '../access/rules.js';
import type { Author } from '../author.js';
import type { OwnChange, PipelineSteps, RunningState } from '../commit/pipeline.js';
import type { Committed, Running } from '../datastores/running.js';
import type { DeviceModel } from '../model.js';
import type { OperFlags } from '../oper-flags.js';
import type { DeviceState, PlannedChange, Preview, Transition } from './behaviour.js';

/** Runs a `Behaviour` for one device: its steps of the commit pipeline, and its state data. */
export class BehaviourRunner implements PipelineSteps {
  private overlay: (RunningState & { readonly result: Branch }) | undefined;

  constructor(
    private readonly model: DeviceModel,
    private readonly log: Log,
  ) {}

  get lenient(): boolean {
    return this.model.lenient;
  }

  stateOf({ tree, operFlags }: RunningState): DeviceState {
    return { root: openTree(this.model.schema, tree), operFlags };
  }

  /**
   * Nothing is derived for a NETCONF edit, so that a controller reads back exactly what it wrote.
   * `autoConfig` turns the device's own additions on for NETCONF too.
   */
  *derive(before: Branch, after: RunningState, { source }: Author): Work<Branch> {
    if (source === 'netconf' && !this.model.autoConfig) return after.tree;
    return yield* this.model.behaviour.derive(this.transition(before, after), {
      cascades: source !== 'netconf',
    });
  }

  *check(before: Branch, after: RunningState): Work<RpcError[]> {
    const { schema, nacm, behaviour } = this.model;
    const errors = yield* behaviour.check(this.transition(before, after));
    return nacm ? [...checkRulePaths(schema, before, after.tree), ...errors] : errors;
  }

  operFlagsAfter(before: Branch, after: RunningState): Work<OperFlags> {
    return this.model.behaviour.operFlagsAfter(this.transition(before, after));
  }

  *afterCommit(before: Branch, after: RunningState): Work<OwnChange | undefined> {
    const planned = yield* this.model.behaviour.afterCommit(this.transition(before, after));
    return planned && { ...this.editFor(planned), action: planned.summary };
  }

  preview(before: Branch, after: RunningState): Work<Preview> {
    return this.model.behaviour.preview(this.transition(before, after));
  }

  /** A failure there is only logged, since the commit before it is valid and must be acknowledged. */
  reportFailure(error: unknown): void {
    this.log.error({ cause: causeOf(error) }, 'the device could not make its own change after a commit');
  }

  /** Commits the edits with the oper flags. Without edits there is no commit, so no lock can block it. */
  *applyChange(
    planned: PlannedChange,
    running: Running,
    who: { author: Author; action: string; requestedBy?: Author },
  ): Work<Committed | undefined> {
    if (planned.edits?.length) return yield* running.commit({ ...who, ...this.editFor(planned) });
    yield* running.changeOperFlags(planned.operFlags);
    return undefined;
  }

  /** Running, with the state data whose parent nodes exist in it. */
  withState({ tree, operFlags }: RunningState): Branch {
    const { model } = this;
    if (this.overlay?.tree !== tree || this.overlay.operFlags !== operFlags) {
      const own = atOnce(buildTree(model.behaviour.state(this.stateOf({ tree, operFlags })))).tree;
      const result = [model.operational, own].reduce(
        (sum, state) => overlayState(model.schema.root, sum, state),
        tree,
      );
      this.overlay = { tree, operFlags, result };
    }
    return this.overlay.result;
  }

  private editFor({ edits = [], operFlags = {} }: PlannedChange): Omit<OwnChange, 'action'> {
    const { schema } = this.model;
    return {
      operFlags,
      *edit(tree) {
        const result = yield* editTree(schema, tree, edits, 'merge');
        throwIfAny(result.errors);
        return result.tree;
      },
    };
  }

  private transition(before: Branch, { tree, operFlags }: RunningState): Transition {
    const { schema } = this.model;
    return { before: openTree(schema, before), after: openTree(schema, tree), operFlags };
  }
}
