// Nodes are found by plain names, since a user's own VTS modules have other namespaces than ours.
import { getOrCreate } from '../common/collections.js';
import { type Edit, editAt } from '../data/edit/edit.js';
import { editsFrom } from '../data/encoding/read-json.js';
import { instancesBelow, instancesWith } from '../data/indexes/search.js';
import { RpcError } from '../data/rpc-error.js';
import type { Cursor } from '../data/tree/cursor.js';
import { entriesOf, instanceOf, NO_KEY } from '../data/tree/tree.js';
import { type DataNode, isInner, isSequence, isTyped, lineageOf, type SchemaNode } from '../yang/nodes.js';

/** One node before and after a transaction. A side is undefined if the node does not exist there. */
export interface BeforeAfter {
  readonly before: Cursor | undefined;
  readonly after: Cursor | undefined;
}

const found = new WeakMap<SchemaNode, Map<string, readonly DataNode[]>>();

/** The schema nodes at a path: several where modules add nodes of one name, and none where there is none. */
export function nodesAt(from: SchemaNode, path: string): readonly DataNode[] {
  const known = found.get(from)?.get(path);
  if (known) return known;
  const byPath = getOrCreate(found, from, () => new Map<string, readonly DataNode[]>());
  return getOrCreate(byPath, path, () => {
    const [name = '', ...rest] = path.split('/');
    const children = isInner(from) ? from.content.named(name) : [];
    return rest.length > 0 ? children.flatMap((child) => nodesAt(child, rest.join('/'))) : children;
  });
}

function requireNodes(from: SchemaNode, path: string): readonly DataNode[] {
  const nodes = nodesAt(from, path);
  if (nodes.length > 0) return nodes;
  const names = path.split('/');
  const missing = names.find((_, index) => nodesAt(from, names.slice(0, index + 1).join('/')).length === 0);
  const whole = [...lineageOf(from).map(({ name }) => name), path].join('/');
  throw new RpcError(
    'unknown-element',
    `this needs the node /${whole}, and the loaded modules have no ${missing} there`,
  );
}

export function select(from: Cursor | undefined, path: string): readonly Cursor[] {
  if (!from) return [];
  const nodes = requireNodes(from.schema, path);
  const only = nodes.length === 1 ? nodes[0] : undefined;
  return only ? instancesBelow(from, only) : nodes.flatMap((node) => instancesBelow(from, node));
}

export function valuesAt(from: Cursor | undefined, path: string): string[] {
  return select(from, path).flatMap(({ value }) => value ?? []);
}

/** The first value at a path. An identity is returned without its module prefix. */
export function valueAt(from: Cursor | undefined, path: string): string | undefined {
  const leaf = select(from, path)[0];
  const isIdentity = leaf && isTyped(leaf.schema) && leaf.schema.type.builtIn === 'identityref';
  return isIdentity ? leaf.value?.replace(/^.*:/, '') : leaf?.value;
}

/** The parents of the leaves at `path` that have this value. It uses indexes, so it stays fast on long lists. */
export function having(scope: Cursor | undefined, path: string, value: string | undefined): Cursor[] {
  if (!scope || value === undefined) return [];
  const holders: Cursor[] = [];
  for (const leaf of requireNodes(scope.schema, path)) {
    if (!isTyped(leaf)) continue;
    for (const { parent } of instancesWith(scope, { leaf, value })) if (parent) holders.push(parent);
  }
  return holders;
}

/** The nearest of a node and its ancestors to have that name. */
export function up(cursor: Cursor | undefined, name: string): Cursor | undefined {
  return !cursor || cursor.localName === name ? cursor : up(cursor.parent, name);
}

/** The instances at a path that may differ. What the two trees share is never visited. */
export function changed(versions: BeforeAfter, path: string | DataNode): BeforeAfter[] {
  return [...eachChanged(versions, path)];
}

/** Like `changed`, but lazily, so that the caller can pause. */
export function* eachChanged(versions: BeforeAfter, path: string | DataNode): Generator<BeforeAfter> {
  const from = (versions.after ?? versions.before)?.schema;
  if (!from) return;
  for (const target of typeof path === 'string' ? requireNodes(from, path) : [path]) {
    yield* changedBelow(versions, lineageOf(target).slice(from.depth));
  }
}

function* changedBelow(
  { before, after }: BeforeAfter,
  [node, ...rest]: readonly DataNode[],
): Generator<BeforeAfter> {
  const [old, branch] = [before?.branch ?? [], after?.branch ?? []];
  if (!node || old[node.slot] === branch[node.slot]) return;
  const differences = isSequence(node)
    ? entriesOf(branch, node).differencesFrom(entriesOf(old, node))
    : [[NO_KEY, instanceOf(old, node, NO_KEY), instanceOf(branch, node, NO_KEY)] as const];
  for (const [key, was, is] of differences) {
    const versions = { before: before?.holding(node, key, was), after: after?.holding(node, key, is) };
    if (rest.length === 0) yield versions;
    else yield* changedBelow(versions, rest);
  }
}

export function created(changes: readonly BeforeAfter[]): Cursor[] {
  return changes.flatMap(({ before, after }) => (before ? [] : (after ?? [])));
}

export function deleted(changes: readonly BeforeAfter[]): Cursor[] {
  return changes.flatMap(({ before, after }) => (after ? [] : (before ?? [])));
}

export function present(changes: readonly BeforeAfter[]): Cursor[] {
  return changes.flatMap(({ after }) => after ?? []);
}

/** Merges plain data into a node. */
export function merge(cursor: Cursor, content: object): readonly Edit[] {
  if (!isInner(cursor.schema)) return [];
  const edits = editsFrom(content, cursor.view.schema, { path: cursor.path }, cursor.schema);
  return cursor.parent ? [editAt(cursor.path, 'merge', edits)] : edits;
}

export function remove(cursor: Cursor): Edit {
  return editAt(cursor.path, 'remove');
}
