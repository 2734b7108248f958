import type { InstancePath } from '../yang/instance-path.js';
import { type DataNode, isSequence, lineageOf, type SchemaNode, type TypedNode } from '../yang/nodes.js';
import { InstanceIdentifierType } from '../yang/types/instance-identifier.js';
import { type LeafrefPath, LeafrefType } from '../yang/types/leafref.js';
import type { YangType } from '../yang/types/type.js';
import { UnionType } from '../yang/types/union.js';
import type { Cursor } from './cursor.js';
import { byLeaf } from './indexers.js';
import { entriesOf, entryKey, isPositional } from './tree.js';

/** The value that a leaf is required to have. */
export interface Match {
  readonly leaf: TypedNode;
  readonly value: string;
}

/** Every instance of `node` at or below `scope`. */
export function instancesBelow(scope: Cursor, node: SchemaNode): readonly Cursor[] {
  let cursors: readonly Cursor[] = [scope];
  for (const step of lineageOf(node).slice(scope.depth)) {
    cursors = cursors.flatMap((cursor) => cursor.instances(step));
  }
  return cursors;
}

/** The instances of a leaf below `scope` that have a value. It costs what it finds, not what it passes. */
export function instancesWith(scope: Cursor, match: Match): Cursor[] {
  return descend(scope, lineageOf(match.leaf).slice(scope.depth), match, []);
}

function descend(scope: Cursor, steps: readonly DataNode[], match: Match, keys: readonly Match[]): Cursor[] {
  let cursors: readonly Cursor[] = [scope];
  for (const step of steps) {
    const own = keys.filter(({ leaf }) => leaf.parent === step);
    const [only] = cursors;
    const find = (cursor: Cursor): readonly Cursor[] => candidates(cursor, step, [match, ...own]);
    cursors = only && cursors.length === 1 ? find(only) : cursors.flatMap(find);
    if (own.length > 0) {
      cursors = cursors.filter(({ branch }) => own.every(({ leaf, value }) => branch[leaf.slot] === value));
    }
  }
  return cursors.filter((cursor) => cursor.value === match.value);
}

/** The instances of `node` that satisfy all the matches, and perhaps others. Each leaf is within `node`. */
export function candidates(parent: Cursor, node: DataNode, matches: readonly Match[]): readonly Cursor[] {
  const isPlain = isSequence(node) && parent.has(node) && !parent.view.standInsFor(parent, node);
  if (!isPlain) return parent.instances(node);
  const keyLeaves: readonly TypedNode[] = node.kind === 'list' ? node.keys : [node];
  const values = keyLeaves.map((key) => matches.find(({ leaf }) => leaf === key)?.value);
  if (!isPositional(node) && values.every((value) => value !== undefined)) {
    const entry = parent.child(node, entryKey(node, values));
    return entry ? [entry] : [];
  }
  const stored = matches.find(({ leaf }) => leaf.defaults.length === 0);
  if (!stored) return parent.instances(node);
  const keys = entriesOf(parent.branch, node).candidates(byLeaf(node, stored.leaf), stored.value);
  return keys.flatMap((key) => parent.child(node, key) ?? []);
}

export function resolvePath(root: Cursor, path: InstancePath): Cursor | undefined {
  let cursor: Cursor | undefined = root;
  for (const { schema, keys } of path) {
    if (!cursor) break;
    if (schema.kind === 'list') cursor = cursor.child(schema, entryKey(schema, keys));
    else if (schema.kind !== 'leaf-list') cursor = cursor.instances(schema)[0];
    else cursor = instancesWith(cursor, { leaf: schema, value: keys[0] ?? '' })[0];
  }
  return cursor;
}

/** The types that a leaf's value may belong to, without following leafrefs. */
export function typesOf({ schema, value }: Cursor): readonly YangType[] {
  if (value === undefined || !('type' in schema)) return [];
  return schema.type instanceof UnionType ? schema.type.typesFor(value) : [schema.type];
}

/** The nodes that a leaf refers to, as a leafref or instance-identifier of this type. */
export function referents(cursor: Cursor, type: YangType): Cursor[] {
  const { value } = cursor;
  if (value === undefined) return [];
  if (type instanceof LeafrefType) return leafrefTargets(cursor, type.path, value);
  const target =
    type instanceof InstanceIdentifierType && resolvePath(cursor.ancestorAt(0), type.pathOf(value));
  return target ? [target] : [];
}

function leafrefTargets(cursor: Cursor, path: LeafrefPath, value: string): Cursor[] {
  // A predicate that leads to a leaf-list allows any of its values.
  let combinations: Match[][] = [[]];
  for (const { key, route } of path.predicates) {
    const allowed = instancesBelow(cursor.ancestorAt(route.depth), route.target);
    combinations = combinations.flatMap((keys) =>
      allowed.map((other) => [...keys, { leaf: key, value: other.value ?? '' }]),
    );
  }
  const scope = cursor.ancestorAt(path.depth);
  return combinations.flatMap((keys) => descend(scope, path.steps, { leaf: path.target, value }, keys));
}
