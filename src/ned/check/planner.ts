import { atOnce } from '../../common/work.js';
import { type Diff, diffTrees } from '../../data/diff/diff.js';
import { BorrowedValues } from '../../data/generate/borrowed-values.js';
import { Random } from '../../data/generate/random.js';
import { repair } from '../../data/generate/repair.js';
import { type Ground, instanceAt, Sketch } from '../../data/generate/sketch.js';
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
  private readonly ground: Ground;
  private readonly excused: ReadonlySet<string>;
  /** How each list got an entry that the device took. What is inside the list can build on that. */
  private readonly precedents = new Map<DataNode, Plan>();

  constructor(
    schema: Schema,
    tree: Branch,
    private readonly seed: number,
  ) {
    this.ground = { schema, tree, borrowed: new BorrowedValues(openTree(schema, tree)) };
    this.excused = new Set(atOnce(validateTree(schema, tree)).map((error) => error.describe()));
  }

  /** Gives the reason if this attempt finds nothing. Those `companions` that fit are written with the node. */
  plan(node: DataNode, attempt: number, companions: ReadonlySet<DataNode>): Plan | string {
    const { ground } = this;
    const random = new Random(`${this.seed} ${schemaPathOf(node)} ${attempt}`);
    const tactic = {
      borrowing: attempt < 2 ? 0 : random.pick([3, 7, 10, 10]),
      // Some devices hide a password that is set, so one is never written into an entry that exists.
      inPlace: attempt >= FIRST_IN_PLACE && attempt % 2 === 1 && !isSecret(node),
    };
    const precedent = attempt % 2 === 0 && !isKeyLeaf(node) ? this.precedentFor(node) : undefined;
    const sketch = new Sketch(ground, precedent?.tree ?? ground.tree, tactic, random);
    const isDeleting = tactic.inPlace && attempt >= FIRST_DELETING;
    const path = isDeleting
      ? deleteOne(sketch, node)
      : sketch.put(node, precedent?.path ?? [], new Map(), !tactic.inPlace && !precedent);
    if (!path) {
      const isSet = isSecret(node) && storedInstances(sketch, node).length > 0;
      return isSet ? OVERWRITES_SECRET : 'no value was found that it does not have already';
    }
    const fault = repair(sketch, this.excused);
    if (fault) return `no valid configuration was found that has it: ${fault.message}`;
    if (!isDeleting) this.accompany(sketch, path, companions);

    const diff = atOnce(diffTrees(ground.schema.root, ground.tree, sketch.tree));
    const changes = changesIn(diff);
    if (overwritesSecret(changes)) return OVERWRITES_SECRET;
    const isWritten = changes.some((change) =>
      nodesIn(change.node, change.after ?? change.before).includes(node),
    );
    return isWritten
      ? { node, path, tree: sketch.tree, diff }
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
  private accompany(sketch: Sketch, path: InstancePath, companions: ReadonlySet<DataNode>): void {
    const node = path.at(-1)?.schema;
    if (!node) return;
    const owner = isInner(node) ? path : path.slice(0, -1);
    for (const leaf of leavesOf(isInner(node) ? node : node.parent)) {
      if (leaf === node || !companions.has(leaf) || isSecret(leaf)) continue;
      const { tree } = sketch;
      const displaces = lineageOf(leaf)
        .slice(owner.length)
        .flatMap(otherCaseNodes)
        .some((rival) => sketch.at(owner)?.has(rival));
      if (displaces || !sketch.put(leaf, owner) || repair(sketch, this.excused) || !sketch.at(path)) {
        sketch.tree = tree;
      }
    }
  }
}

function leavesOf(node: DataNode['parent']): DataNode[] {
  return childrenOf(node).flatMap((child) =>
    isInner(child) ? (isNonPresence(child) ? leavesOf(child) : []) : child,
  );
}

function storedInstances(sketch: Sketch, node: SchemaNode): Cursor[] {
  return instancesBelow(sketch.nearest([]), node).filter(({ origin }) => origin === 'stored');
}

/** For what can only be as it is, such as a presence container that exists: the undo then writes it. */
function deleteOne(sketch: Sketch, node: DataNode): InstancePath | undefined {
  const stored = storedInstances(sketch, isKeyLeaf(node) ? node.parent : node);
  if (stored.length === 0) return undefined;
  const { path } = sketch.random.pick(stored);
  sketch.remove(path);
  return path;
}
