import { causeOf } from '../common/errors.js';
import type { Log } from '../common/log.js';
import type { Work } from '../common/work.js';
import { openTree } from '../data/accessible-tree.js';
import { buildTree } from '../data/apply-edit.js';
import type { Edit } from '../data/edit.js';
import { editingTree } from '../data/edit-tree.js';
import { overlayState } from '../data/overlay-state.js';
import { type RpcError, throwIfAny } from '../data/rpc-error.js';
import type { Branch } from '../data/tree.js';
import type { Journal } from '../store/journal.js';
import { type Author, SYSTEM } from './author.js';
import type { FactChanges, Facts, Plan, Situation, Transition } from './behaviour.js';
import type { DeviceModel } from './device.js';
import type { Committed, PipelineSteps, Running } from './running.js';

/** Runs a `Behaviour` for one device: its steps of the commit pipeline, its plans, and its facts. */
export class Product implements PipelineSteps {
  private known: Facts;
  private overlay: { readonly running: Branch; readonly facts: Facts; readonly tree: Branch } | undefined;

  constructor(
    private readonly model: DeviceModel,
    private readonly journal: Journal,
    private readonly log: Log,
  ) {
    this.known = new Set(journal.facts());
  }

  get facts(): Facts {
    return this.known;
  }

  situationOf(running: Branch): Situation {
    return { root: openTree(this.model.schema, running), facts: this.facts };
  }

  /** Over NETCONF a controller reads back just what it wrote, unless `autoConfig` asks for the real thing. */
  *derive(before: Branch, tree: Branch, { door }: Author): Work<Branch> {
    if (door === 'netconf' && !this.model.autoConfig) return tree;
    return yield* this.model.behaviour.derive(this.transition(before, tree), {
      cascades: door !== 'netconf',
    });
  }

  check(before: Branch, tree: Branch): Work<RpcError[]> {
    return this.model.behaviour.check(this.transition(before, tree));
  }

  /** The transaction is committed and will be acknowledged, whatever becomes of this. */
  *follow(running: Running, { before, tree, author }: Committed): Work<void> {
    try {
      const plan = yield* this.model.behaviour.follow(this.transition(before, tree));
      if (plan) yield* this.carryOut(plan, running, { author: SYSTEM, action: plan.summary, cause: author });
    } catch (error) {
      this.log.error({ cause: causeOf(error) }, 'what should follow a commit has failed');
    }
  }

  /** A plan without edits changes no configuration, so no lock holds it off. */
  *carryOut(
    { edits = [], facts = {} }: Plan,
    running: Running,
    who: { author: Author; action: string; cause?: Author },
  ): Work<Committed | undefined> {
    const former = this.known;
    // The pipeline judges the edits by the new facts.
    this.known = withChanges(former, facts);
    let committed: Committed | undefined;
    try {
      if (edits.length > 0) {
        committed = yield* running.commit({ ...who, edit: (tree) => this.edited(tree, edits) });
      }
    } catch (error) {
      this.known = former;
      throw error;
    }
    this.store(facts, former);
    return committed;
  }

  changeFacts(changes: FactChanges): void {
    this.store(changes, this.known);
    this.known = withChanges(this.known, changes);
  }

  private *edited(tree: Branch, edits: readonly Edit[]): Work<Branch> {
    const outcome = yield* editingTree(this.model.schema, tree, edits, 'merge');
    throwIfAny(outcome.errors);
    return outcome.tree;
  }

  /** Running, with the state data that has a place in it. */
  withState(running: Branch): Branch {
    const { facts, model } = this;
    if (this.overlay?.running !== running || this.overlay.facts !== facts) {
      const own = buildTree(model.behaviour.state(this.situationOf(running))).tree;
      const tree = [model.operational, own].reduce(
        (result, state) => overlayState(model.schema.root, result, state),
        running,
      );
      this.overlay = { running, facts, tree };
    }
    return this.overlay.tree;
  }

  private store(changes: FactChanges, former: Facts): void {
    const real = Object.entries(changes).filter(([fact, holds]) => former.has(fact) !== holds);
    if (real.length > 0) this.journal.saveFacts(real);
  }

  private transition(before: Branch, after: Branch): Transition {
    const { schema } = this.model;
    return { before: openTree(schema, before), after: openTree(schema, after), facts: this.facts };
  }
}

function withChanges(facts: Facts, changes: FactChanges): Facts {
  if (Object.keys(changes).length === 0) return facts;
  const changed = new Set(facts);
  for (const [fact, holds] of Object.entries(changes)) changed[holds ? 'add' : 'delete'](fact);
  return changed;
}
