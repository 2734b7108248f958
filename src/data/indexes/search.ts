import type { InstancePath } from '../../yang/instance-path.js';
import {
  type DataNode,
  isDefaultOf,
  isKeyLeaf,
  isSequence,
  keyLeavesOf,
  lineageOf,
  type SchemaNode,
  type SequenceNode,
  type TypedNode,
} from '../../yang/nodes.js';
import { InstanceIdentifierType } from '../../yang/types/instance-identifier.js';
import { type LeafrefPath, LeafrefType } from '../../yang/types/leafref.js';
import type { MemberValue } from '../../yang/types/union.js';
import type { Cursor } from '../tree/cursor.js';
import { Entries } from '../tree/instance.js';
import { asBranch, asValue, entriesOf, entryKey, findEntryKey, isPositional } from '../tree/tree.js';
import { byLeaf } from './indexers.js';
import { StoredSearch } from './stored-search.js';
import { keysFiledUnder } from './value-index.js';

/** The value that a leaf is required to have. */
export interface Match {
  readonly leaf: TypedNode;
  readonly value: string;
}

/** Every instance of `node` at or below `scope`. */
export function instancesBelow(scope: Cursor, node: SchemaNode): readonly Cursor[] {
  const lineage = lineageOf(node);
  let cursors: readonly Cursor[] = [scope];
  for (let depth = scope.depth, step; (step = lineage[depth]) && cursors.length > 0; depth++) {
    const child = step;
    const only = cursors.length === 1 ? cursors[0] : undefined;
    cursors = only ? only.instances(child) : cursors.flatMap((cursor) => cursor.instances(child));
  }
  return cursors;
}

/** Like `instancesBelow`, but lazily, so that the caller can pause. */
export function* eachInstanceBelow(scope: Cursor, node: SchemaNode): Generator<Cursor> {
  if (node.kind === 'root' || node.depth <= scope.depth) {
    yield scope;
    return;
  }
  for (const parent of eachInstanceBelow(scope, node.parent)) {
    yield* node.kind === 'list' && parent.has(node) ? parent.stored(node) : parent.instances(node);
  }
}

/** The instances of a leaf below `scope` that have a given value. Lists are searched by index, not scanned. */
export function instancesWith(scope: Cursor, match: Match): Cursor[] {
  const stored = StoredSearch.of(match.leaf);
  if (stored.isExact(scope, match.value)) return stored.instancesWith(scope, match.value);
  const found: Cursor[] = [];
  search(scope, lineageOf(match.leaf).slice(scope.depth), match, [], (cursor) => !found.push(cursor));
  return found;
}

/** Visits each match until `visit` gives true, and says whether it did. `keys` pick the entries on the way. */
function search(
  scope: Cursor,
  steps: readonly DataNode[],
  match: Match,
  keys: readonly Match[],
  visit: (found: Cursor) => boolean,
): boolean {
  const down = (cursor: Cursor, index: number): boolean => {
    const step = steps[index];
    if (!step) return cursor.hasValue(match.value) && visit(cursor);
    if (!isSequence(step)) {
      const child = cursor.instances(step)[0];
      return child !== undefined && down(child, index + 1);
    }
    // The keys come first, since they narrow a list down more than the value is likely to.
    const own = keys.length === 0 ? keys : keys.filter(({ leaf }) => leaf.parent === step);
    for (const child of candidates(cursor, step, [...own, match])) {
      if (
        own.every(({ leaf, value }) => leaf.type.isEqual(asValue(child.branch[leaf.slot]) ?? '', value)) &&
        down(child, index + 1)
      ) {
        return true;
      }
    }
    return false;
  };
  return down(scope, 0);
}

/** The instances of `node` that satisfy all the matches, and perhaps others, in no fixed order. */
export function candidates(parent: Cursor, node: DataNode, matches: readonly Match[]): Iterable<Cursor> {
  const entries = parent.branch[node.slot];
  const isReplaced = node.whens.length > 0 && parent.view.replacementFor(parent, node) !== undefined;
  if (!(entries instanceof Entries) || !isSequence(node) || isReplaced) return parent.instances(node);
  const values = keyValuesIn(matches, node);
  if (values) {
    const entry = parent.child(node, findEntryKey(entries, node, values));
    return entry ? [entry] : [];
  }
  if (entries.size === 1) return parent.instances(node);
  // No index finds a value that is only there by default.
  const stored = matches.find(({ leaf, value }) => !isDefaultOf(leaf, value));
  return stored ? indexed(parent, node, stored) : parent.stored(node);
}

/** The values of all the keys of a list, if the matches have them. */
function keyValuesIn(matches: readonly Match[], node: SequenceNode): string[] | undefined {
  if (isPositional(node)) return undefined;
  const values: string[] = [];
  for (const key of keyLeavesOf(node)) {
    const match = matches.find(({ leaf }) => leaf === key);
    if (!match) return undefined;
    values.push(match.value);
  }
  return values;
}

function* indexed(parent: Cursor, node: SequenceNode, { leaf, value }: Match): Generator<Cursor> {
  for (const key of keysFiledUnder(
    entriesOf(parent.branch, node),
    byLeaf(node, leaf),
    leaf.type.comparable(value),
  )) {
    const entry = parent.child(node, key);
    if (entry) yield entry;
  }
}

/**
 * A fast path for a leafref to the only key of a list: true if the target is stored. On false, ask `referents`.
 */
export function isStoredKey(cursor: Cursor, { depth, steps, target, predicates }: LeafrefPath): boolean {
  const list = target.parent;
  if (list.kind !== 'list' || list.keys.length !== 1 || !isKeyLeaf(target) || predicates.length > 0) {
    return false;
  }
  let { branch } = cursor.ancestorAt(depth);
  for (const step of steps) {
    if (step === list) {
      return entriesOf(branch, list).get(entryKey(list, [asValue(cursor.data) ?? ''])) !== undefined;
    }
    if (step.kind !== 'container') break;
    branch = asBranch(branch[step.slot]);
  }
  return false;
}

export function resolvePath(root: Cursor, path: InstancePath): Cursor | undefined {
  let cursor: Cursor | undefined = root;
  for (const { schema, keys } of path) {
    if (!cursor) break;
    if (schema.kind === 'list') {
      cursor = cursor.child(schema, findEntryKey(entriesOf(cursor.branch, schema), schema, keys));
    } else if (schema.kind !== 'leaf-list') cursor = cursor.instances(schema)[0];
    else cursor = instancesWith(cursor, { leaf: schema, value: keys[0] ?? '' })[0];
  }
  return cursor;
}

/** The nodes that a leaf refers to as a leafref or instance-identifier, up to `most` of them. */
export function referents(cursor: Cursor, { type, value }: MemberValue, most = Infinity): Cursor[] {
  if (type instanceof LeafrefType) return leafrefTargets(cursor, type.path, value, most);
  const target =
    type instanceof InstanceIdentifierType && resolvePath(cursor.ancestorAt(0), type.pathOf(value));
  return target ? [target] : [];
}

function leafrefTargets(cursor: Cursor, path: LeafrefPath, value: string, most: number): Cursor[] {
  // A predicate that leads to a leaf-list allows any of its values.
  let combinations: Match[][] = [[]];
  for (const { key, route } of path.predicates) {
    const allowed = instancesBelow(cursor.ancestorAt(route.depth), route.target);
    combinations = combinations.flatMap((keys) =>
      allowed.map((other) => [...keys, { leaf: key, value: asValue(other.data) ?? '' }]),
    );
  }
  const scope = cursor.ancestorAt(path.depth);
  const found: Cursor[] = [];
  combinations.some((keys) =>
    search(scope, path.steps, { leaf: path.target, value }, keys, (target) => found.push(target) >= most),
  );
  return found;
}

/** The same node in another version of its tree. */
export function counterpartOf({ parent, schema, key }: Cursor, root: Cursor): Cursor | undefined {
  if (!parent || schema.kind === 'root') return root;
  const holder = counterpartOf(parent, root);
  return holder?.has(schema)
    ? holder.child(schema, key)
    : holder?.instances(schema).find((each) => each.key === key);
}
