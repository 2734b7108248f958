import { getOrCreate } from '../../common/collections.js';
import { atOnce, isPauseDue, type Work } from '../../common/work.js';
import {
  type DataNode,
  nonPlainDescendantsOf,
  isKeyLeaf,
  isSequence,
  isTyped,
  lineageOf,
  type SequenceNode,
  type TypedNode,
} from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { LeafrefType } from '../../yang/types/leafref.js';
import type { YangType } from '../../yang/types/type.js';
import { UnionType } from '../../yang/types/union.js';
import { readingsOf, undecided } from '../../yang/types/value.js';
import { diffTrees } from '../diff/diff.js';
import { patch } from '../diff/patch.js';
import { validReading } from '../indexes/readings.js';
import { openTree } from '../tree/accessible-tree.js';
import { BranchDraft } from '../tree/branch-draft.js';
import type { Cursor } from '../tree/cursor.js';
import type { Branch, Instance } from '../tree/instance.js';
import { asBranch, asValue, EMPTY, entryKey, instanceOf, keyValues } from '../tree/tree.js';
import { Checker } from '../validate/checker.js';
import { type Constraint, targetDependencies } from '../validate/constraints.js';

/** A leaf or leaf-list entry that is to have another value. */
interface Resolution {
  readonly cursor: Cursor;
  readonly value: string;
}

/** Resolving a value can take the target of another away, but such chains are short. */
const MOST_ROUNDS = 16;
const checkers = new WeakMap<Schema, Checker<Resolution>>();

/**
 * Chooses the member type of each union whose leafref or instance-identifier member needs a target
 * (RFC 7950 section 9.12.4), where `tree` differs from `before`. A `provisional` choice is for a candidate,
 * whose later edits may still bring or restore the target.
 */
export function* resolveUnions(
  schema: Schema,
  before: Branch,
  tree: Branch,
  finality: 'final' | 'provisional' = 'final',
): Work<Branch> {
  const checker = getOrCreate(checkers, schema, () => {
    const leaves = nonPlainDescendantsOf(schema.root).filter(isTyped);
    return new Checker(leaves.filter(({ config, type }) => config && dependsOnData(type)).map(resolution));
  });
  if (checker.isEmpty) return tree;
  for (let round = 0, last = before; last !== tree && round < MOST_ROUNDS; round++) {
    const found = yield* checker.checkChanges(
      openTree(schema, tree),
      yield* diffTrees(schema.root, before, tree),
      Infinity,
    );
    last = tree;
    // The deepest first, since a new key moves its whole entry.
    for (const { cursor, value } of found.sort((a, b) => b.cursor.depth - a.cursor.depth)) {
      if (isPauseDue()) yield;
      const next = finality === 'final' ? value : provisional(asValue(cursor.data) ?? '', value);
      if (next !== cursor.data) tree = withValueAt(tree, cursor, next);
    }
  }
  return tree;
}

function dependsOnData(type: YangType): boolean {
  if (type instanceof LeafrefType) return dependsOnData(type.path.target.type);
  return (
    type instanceof UnionType && type.types.some((member) => member.requiresInstance || dependsOnData(member))
  );
}

function resolution(host: TypedNode): Constraint<Resolution> {
  return {
    host,
    dependencies: targetDependencies(host),
    check(cursor) {
      const stored = cursor.origin === 'stored' ? asValue(cursor.data) : undefined;
      const value = stored === undefined ? undefined : validReading(cursor, host, stored);
      return value === undefined || value === stored ? undefined : { cursor, value };
    },
  };
}

function provisional(stored: string, chosen: string): string {
  const readings = readingsOf(stored);
  if (readings.length === 1) return stored;
  return chosen === readings[0] ? chosen : undecided(chosen, readings);
}

/** The tree with another value at the place of `leaf`, which is on an earlier version of it. */
export function withValueAt(tree: Branch, leaf: Cursor, value: string): Branch {
  const rewrite = (branch: Branch, [node, ...rest]: readonly DataNode[]): Branch => {
    const { key } = leaf.ancestorAt(node?.depth ?? 0);
    const instance = node && instanceOf(branch, node, key);
    // Another key of the same entry has just moved it. The next round finds it.
    if (!node || instance === undefined) return branch;
    const draft = new BranchDraft(branch);
    const next = rest.length > 0 ? rewrite(asBranch(instance), rest) : value;
    if (isSequence(node)) replaceEntry(draft, node, key, next);
    else draft.set(node, key, next);
    return draft.finish();
  };
  return rewrite(tree, lineageOf(leaf.schema));
}

/** An entry with new keys keeps its position. If they are those of another entry, it is merged into that. */
function replaceEntry(draft: BranchDraft, node: SequenceNode, key: string, entry: Instance): void {
  const values = keyValues(node, entry);
  if (entryKey(node, values) === key) return draft.set(node, key, entry);
  const { order } = draft.entries(node);
  const previous = order?.previous(key);
  draft.delete(node, key);
  const newKey = draft.findKey(node, values);
  const equal = draft.get(node, newKey);
  if (equal === undefined) {
    draft.set(node, newKey, entry);
    order?.place(newKey, previous);
  } else if (typeof equal !== 'string') {
    const added = atOnce(diffTrees(node, EMPTY, asBranch(entry))).filter(({ schema }) => !isKeyLeaf(schema));
    draft.set(node, newKey, atOnce(patch(equal, added, () => undefined)));
  }
}
