import { z } from 'zod';
import { required } from '../../common/errors.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { RpcError } from '../../data/rpc-error.js';
import { isSecret, masked } from '../../data/secrets.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { asValue, entriesOf, keyValues, NO_KEY } from '../../data/tree/tree.js';
import { childrenOf, type DataNode, isInner, isKeyLeaf, isSequence } from '../../yang/nodes.js';
import type { TreeReport } from './views.js';

type Node = TreeReport['nodes'][number];

const MOST_MATCHES = 50;
const LONGEST_VALUE = 500;

/**
 * The path of a node, as pairs of a child's slot and a list key. A null key on the last step means a whole
 * list.
 */
const slotPathShape = z.array(z.tuple([z.int(), z.string().nullable()]));
type SlotPath = z.infer<typeof slotPathShape>;

/**
 * One page of a node's children. A whole list counts as one child, whose children are its entries. A node
 * that no longer exists has none.
 */
export function childrenAt(
  root: Cursor,
  { id, offset, limit }: { id?: string | undefined; offset: number; limit: number },
): TreeReport {
  let cursor: Cursor | undefined = root;
  for (const [slot, key] of id === undefined ? [] : parseId(id)) {
    const node: DataNode | undefined = childrenOf(cursor.schema)[slot];
    if (node && key === null) return pageOf(cursor.stored(node), offset, limit, nodeOf);
    cursor = node && cursor.child(node, key ?? NO_KEY);
    if (!cursor) return { nodes: [], hasMore: false };
  }
  const parent = cursor;
  const stored = childrenOf(parent.schema).filter((node) => parent.has(node));
  return pageOf(stored, offset, limit, (node) => memberOf(parent, node));
}

/** Ignores case. A match in a key or a name gives the entry, and a secret's value never matches. */
export function* searching(root: Cursor, text: string): Work<TreeReport> {
  const pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'i');
  const nodes: Node[] = [];
  const add = (node: Node, parent: Cursor | undefined): void =>
    void nodes.push({ ...node, within: breadcrumbOf(parent) });
  function* visit(cursor: Cursor): Work<void> {
    let isListed = false;
    for (const node of childrenOf(cursor.schema)) {
      const member = cursor.branch[node.slot];
      if (member === undefined) continue;
      const hasText = (value: string | undefined): boolean =>
        value !== undefined && !isSecret(node) && pattern.test(value);
      if (
        hasText(asValue(member)) &&
        cursor.schema.kind === 'list' &&
        (isKeyLeaf(node) || node.name === 'name')
      ) {
        if (!isListed) add(nodeOf(cursor), cursor.parent);
        isListed = true;
      } else if (hasText(asValue(member)) || pattern.test(node.name)) add(memberOf(cursor, node), cursor);
      for (const child of typeof member === 'string' ? [] : cursor.stored(node)) {
        if (nodes.length > MOST_MATCHES) return;
        if (isInner(node)) yield* visit(child);
        else if (hasText(child.value)) add(nodeOf(child), cursor);
        if (isPauseDue()) yield;
      }
    }
  }
  yield* visit(root);
  return { nodes: nodes.slice(0, MOST_MATCHES), hasMore: nodes.length > MOST_MATCHES };
}

function pageOf<Item>(
  items: Iterable<Item>,
  offset: number,
  limit: number,
  describe: (item: Item) => Node,
): TreeReport {
  const nodes: Node[] = [];
  let index = 0;
  for (const item of items) {
    if (nodes.length === limit) return { nodes, hasMore: true };
    if (index++ >= offset) nodes.push(describe(item));
  }
  return { nodes, hasMore: false };
}

function memberOf(parent: Cursor, node: DataNode): Node {
  if (!isSequence(node)) return nodeOf(required(parent.child(node, NO_KEY), 'a stored node'));
  return {
    id: idOf([...slotPathOf(parent), [node.slot, null]]),
    name: node.name,
    size: entriesOf(parent.branch, node).size,
  };
}

function nodeOf(cursor: Cursor): Node {
  const { schema, data, localName: name } = cursor;
  if (schema.kind === 'root') return { name };
  if (typeof data === 'string') {
    return { name, value: masked(schema, data.slice(0, LONGEST_VALUE)) };
  }
  const id = idOf(slotPathOf(cursor));
  if (schema.kind !== 'list') return { id, name };
  const [label] = schema.content.named('name').filter((leaf) => !isKeyLeaf(leaf));
  const title = label && asValue(data[label.slot])?.slice(0, LONGEST_VALUE);
  return { id, name, value: keyValues(schema, data).join(' ').slice(0, LONGEST_VALUE), title };
}

function breadcrumbOf(cursor: Cursor | undefined): string {
  if (!cursor?.parent) return '/';
  const { name, title, value } = nodeOf(cursor);
  return `${breadcrumbOf(cursor.parent)} ${[name, title ?? value ?? []].flat().join(' ')} /`;
}

function slotPathOf({ parent, schema, key }: Cursor): SlotPath {
  return parent && schema.kind !== 'root' ? [...slotPathOf(parent), [schema.slot, key]] : [];
}

function idOf(slotPath: SlotPath): string {
  return Buffer.from(JSON.stringify(slotPath)).toString('base64url');
}

function parseId(id: string): SlotPath {
  try {
    return slotPathShape.parse(JSON.parse(Buffer.from(id, 'base64url').toString()));
  } catch {
    throw new RpcError(
      'invalid-value',
      'the id is not valid; use one from an earlier response of this route',
    );
  }
}
