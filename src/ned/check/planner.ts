import { atOnce } from '../../common/work.js';
import { type Diff, diffTrees } from '../../data/diff/diff.js';
import { BorrowedValues } from '../../data/generate/borrowed-values.js';
import { Random } from '../../data/generate/random.js';
import { repair } from '../../data/generate/repair.js';
import { type BaseConfig, instanceAt, TrialConfig } from '../../data/generate/trial-config.js';
import { instancesBelow } from '../../data/indexes/search.js';
import { isSecret } from '../../data/secrets.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Branch } from '../../data/tree/instance.js';
import { validateTree } from '../../data/validate/validate.js';
import type { InstancePath } from '../../yang/instance-path.js';
import {
  childrenOf,
  type DataNode,
  isInner,
  isKeyLeaf,
  isNonPresence,
  lineageOf,
  otherCaseNodes,
  type SchemaNode,
  schemaPathOf,
} from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { changesIn, nodesIn, OVERWRITES_SECRET, overwritesSecret } from './changes.js';

/** A valid change that writes `node`. */
export interface Plan {
  readonly node: DataNode;
  readonly path: InstancePath;
  readonly tree: Branch;
  readonly diff: Diff;
}

/** The attempts at one node grow bolder: new entries, then those that exist, then deleting to write again. */
export const ATTEMPTS = 120;
const FIRST_IN_PLACE = 40;
const FIRST_DELETING = 100;

/** Thinks up changes to one configuration that are valid under the NED. */
export class Planner {
  private readonly base: BaseConfig;
  private readonly excused: ReadonlySet<string>;
  /** How each list got an entry that the device took. What is inside the list can build on that. */
  private readonly precedents = new Map<DataNode, Plan>();

  constructor(
    schema: Schema,
    tree: Branch,
    private readonly seed: number,
  ) {
    this.base = { schema, tree, borrowed: new BorrowedValues(openTree(schema, tree)) };
    this.excused = new Set(atOnce(validateTree(schema, tree)).map((error) => error.describe()));
  }

  /** Gives the reason if this attempt finds nothing. Those `companions` that fit are written with the node. */
  plan(node: DataNode, attempt: number, companions: ReadonlySet<DataNode>): Plan | string {
    const { base } = this;
    const random = new Random(`${this.seed} ${schemaPathOf(node)} ${attempt}`);
    const strategy = {
      borrowing: attempt < 2 ? 0 : random.pick([3, 7, 10, 10]),
      // Some devices hide a password that is set, so one is never written into an entry that exists.
      inPlace: attempt >= FIRST_IN_PLACE && attempt % 2 === 1 && !isSecret(node),
    };
    const precedent = attempt % 2 === 0 && !isKeyLeaf(node) ? this.precedentFor(node) : undefined;
    const trial = new TrialConfig(base, precedent?.tree ?? base.tree, strategy, random);
    const isDeleting = strategy.inPlace && attempt >= FIRST_DELETING;
    const path = isDeleting
      ? deleteOne(trial, node)
      : trial.put(node, precedent?.path ?? [], new Map(), !strategy.inPlace && !precedent);
    if (!path) {
      const isSet = isSecret(node) && storedInstances(trial, node).length > 0;
      return isSet ? OVERWRITES_SECRET : 'no value was found that it does not have already';
    }
    const fault = repair(trial, this.excused);
    if (fault) return `no valid configuration was found that has it: ${fault.message}`;
    if (!isDeleting) this.accompany(trial, path, companions);

    const diff = atOnce(diffTrees(base.schema.root, base.tree, trial.tree));
    const changes = changesIn(diff);
    if (overwritesSecret(changes)) return OVERWRITES_SECRET;
    const isWritten = changes.some((change) =>
      nodesIn(change.node, change.after ?? change.before).includes(node),
    );
    return isWritten
      ? { node, path, tree: trial.tree, diff }
      : 'no valid configuration was found that has it';
  }

  noteAccepted(plan: Plan): void {
    if (isInner(plan.node) && instanceAt(plan.tree, plan.path)) {
      this.precedents.set(plan.node, plan);
    }
  }

  private precedentFor(node: DataNode): Plan | undefined {
    return lineageOf(node.parent)
      .flatMap((ancestor) => this.precedents.get(ancestor) ?? [])
      .at(-1);
  }

  /** One commit for the leaves of an entry, in place of one for each. */
  private accompany(trial: TrialConfig, path: InstancePath, companions: ReadonlySet<DataNode>): void {
    const node = path.at(-1)?.schema;
    if (!node) return;
    const owner = isInner(node) ? path : path.slice(0, -1);
    for (const leaf of leavesOf(isInner(node) ? node : node.parent)) {
      if (leaf === node || !companions.has(leaf) || isSecret(leaf)) continue;
      const { tree } = trial;
      const displaces = lineageOf(leaf)
        .slice(owner.length)
        .flatMap(otherCaseNodes)
        .some((rival) => trial.at(owner)?.has(rival));
      if (displaces || !trial.put(leaf, owner) || repair(trial, this.excused) || !trial.at(path)) {
        trial.tree = tree;
      }
    }
  }
}

function leavesOf(node: DataNode['parent']): DataNode[] {
  return childrenOf(node).flatMap((child) =>
    isInner(child) ? (isNonPresence(child) ? leavesOf(child) : []) : child,
  );
}

function storedInstances(trial: TrialConfig, node: SchemaNode): Cursor[] {
  return instancesBelow(trial.nearest([]), node).filter(({ origin }) => origin === 'stored');
}

/** For what can only be as it is, such as a presence container that exists: the undo then writes it. */
function deleteOne(trial: TrialConfig, node: DataNode): InstancePath | undefined {
  const stored = storedInstances(trial, isKeyLeaf(node) ? node.parent : node);
  if (stored.length === 0) return undefined;
  const { path } = trial.random.pick(stored);
  trial.remove(path);
  return path;
}
