// Nodes are found by plain names, since a user's own VTS modules have other namespaces than ours.
import { getOrCreate } from '../common/collections.js';
import { type Edit, editAt } from '../data/edit/edit.js';
import { editsFrom } from '../data/encoding/read-json.js';
import { eachInstanceBelow, instancesBelow, instancesWith } from '../data/indexes/search.js';
import { RpcError } from '../data/rpc-error.js';
import type { Cursor } from '../data/tree/cursor.js';
import { EMPTY, entriesOf, instanceOf, NO_KEY } from '../data/tree/tree.js';
import {
  canBeImplicit,
  type DataNode,
  isInner,
  isSequence,
  isTyped,
  lineageOf,
  type SchemaNode,
} from '../yang/nodes.js';
import { textOf } from '../yang/types/value.js';

/** One node before and after a transaction. A side is undefined if the node does not exist there. */
export interface BeforeAfter {
  readonly before: Cursor | undefined;
  readonly after: Cursor | undefined;
}

/** What a path leads to from one schema node. */
interface Target {
  readonly nodes: readonly DataNode[];
  /** Set if that is a child leaf whose stored value can be read without a cursor. */
  readonly leaf: { readonly slot: number; readonly hasDefault: boolean } | undefined;
}

const targets = new WeakMap<SchemaNode, Map<string, Target>>();

function targetOf(from: SchemaNode, path: string): Target {
  return targets.get(from)?.get(path) ?? findTarget(from, path);
}

function findTarget(from: SchemaNode, path: string): Target {
  const [name = '', ...rest] = path.split('/');
  const children = isInner(from) ? from.content.named(name) : [];
  const nodes = rest.length > 0 ? children.flatMap((child) => nodesAt(child, rest.join('/'))) : children;
  const only = nodes.length === 1 && rest.length === 0 ? nodes[0] : undefined;
  const leaf =
    only?.kind === 'leaf' && only.whens.length === 0 && !isIdentity(only)
      ? { slot: only.slot, hasDefault: canBeImplicit(only) }
      : undefined;
  const target = { nodes, leaf };
  getOrCreate(targets, from, () => new Map<string, Target>()).set(path, target);
  return target;
}

function isIdentity(node: SchemaNode): boolean {
  return isTyped(node) && node.type.builtIn === 'identityref';
}

/** The schema nodes at a path: several where modules add nodes of one name, and none where there is none. */
export function nodesAt(from: SchemaNode, path: string): readonly DataNode[] {
  return targetOf(from, path).nodes;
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

/** Like `select`, but lazily, so that the caller can pause. */
export function* eachAt(from: Cursor | undefined, path: string): Generator<Cursor> {
  if (from) for (const node of requireNodes(from.schema, path)) yield* eachInstanceBelow(from, node);
}

export function valuesAt(from: Cursor | undefined, path: string): string[] {
  return select(from, path).flatMap(({ value }) => value ?? []);
}

/** The first value at a path. An identity is returned without its module prefix. */
export function valueAt(from: Cursor | undefined, path: string): string | undefined {
  if (!from) return undefined;
  const { leaf } = targetOf(from.schema, path);
  if (leaf) {
    const stored = from.branch[leaf.slot];
    if (typeof stored === 'string') return textOf(stored);
    if (!leaf.hasDefault) return undefined;
  }
  const first = select(from, path)[0];
  return first && isIdentity(first.schema) ? first.value?.replace(/^.*:/, '') : first?.value;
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
  for (const node of typeof path === 'string' ? requireNodes(from, path) : [path]) {
    const { parent, slot } = node;
    const parents = parent === from || parent.kind === 'root' ? [versions] : eachChanged(versions, parent);
    for (const { before, after } of parents) {
      const [old, branch] = [before?.branch ?? EMPTY, after?.branch ?? EMPTY];
      if (old[slot] === branch[slot]) continue;
      if (isSequence(node) && old[slot] === undefined) {
        for (const [key, is] of entriesOf(branch, node).pairsByKey()) {
          yield { before: undefined, after: after?.holding(node, key, is) };
        }
        continue;
      }
      const differences = isSequence(node)
        ? entriesOf(branch, node).differencesFrom(entriesOf(old, node))
        : [[NO_KEY, instanceOf(old, node, NO_KEY), instanceOf(branch, node, NO_KEY)] as const];
      for (const [key, was, is] of differences) {
        yield { before: before?.holding(node, key, was), after: after?.holding(node, key, is) };
      }
    }
  }
}

/** Like `eachChanged`, but skips a list that is new as a whole. It is for finding what was there before. */
export function* eachFormer(versions: BeforeAfter, path: string): Generator<BeforeAfter> {
  const from = versions.before?.schema;
  for (const node of from ? requireNodes(from, path) : []) {
    const { parent } = node;
    for (const holder of parent === from || parent.kind === 'root'
      ? [versions]
      : eachChanged(versions, parent)) {
      if (holder.before?.has(node)) yield* eachChanged(holder, node);
    }
  }
}

/**
 * Remembers what a search has found below a cursor, for as long as that cursor lives. The thousands of ports in a
 * transaction ask about the same few networks, subnets and cables.
 */
export function remembering<Found>(
  search: (scope: Cursor, value: string) => Found,
): (scope: Cursor | undefined, value: string | undefined) => Found | undefined {
  const byScope = new WeakMap<Cursor, Map<string, Found>>();
  return (scope, value) => {
    if (!scope || value === undefined) return undefined;
    const known = getOrCreate(byScope, scope, () => new Map<string, Found>());
    let found = known.get(value);
    if (found === undefined && !known.has(value)) known.set(value, (found = search(scope, value)));
    return found;
  };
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
