import { createHmac, randomBytes } from 'node:crypto';
import { z } from 'zod';
import { required } from '../../common/errors.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { asValue, entriesOf, keyValues, NO_KEY } from '../../data/tree/tree.js';
import { childrenOf, type DataNode, isInner, isKeyLeaf, isSequence } from '../../yang/nodes.js';
import { MASK } from '../../yang/secrets/mask-xpath.js';
import { shownKeys, shownValue } from '../../yang/secrets/mask.js';
import type { TreeReport } from './views.js';

type Node = TreeReport['nodes'][number];

const MOST_MATCHES = 50;
const LONGEST_VALUE = 500;
/** Random, so that a guess at a secret cannot be checked against an id. */
const DIGEST_KEY = randomBytes(32);

/**
 * The path of a node, as pairs of a child's slot and a list key. A null key on the last step means a whole
 * list. A key that holds a secret is given as a digest.
 */
const slotPathShape = z.array(
  z.tuple([z.int(), z.union([z.string(), z.null(), z.object({ digest: z.string() })])]),
);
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
    cursor = node && childAt(cursor, node, key ?? NO_KEY);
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
        value !== undefined &&
        shownValue(node, value)
          .split(MASK)
          .some((part) => pattern.test(part));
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
    return { name, value: shownValue(schema, data).slice(0, LONGEST_VALUE) };
  }
  const id = idOf(slotPathOf(cursor));
  if (schema.kind !== 'list') return { id, name };
  const [label] = schema.content.named('name').filter((leaf) => !isKeyLeaf(leaf));
  const own = label && asValue(data[label.slot]);
  const title = label && own !== undefined ? shownValue(label, own).slice(0, LONGEST_VALUE) : undefined;
  return {
    id,
    name,
    value: shownKeys(schema, keyValues(schema, data)).join(' ').slice(0, LONGEST_VALUE),
    title,
  };
}

function breadcrumbOf(cursor: Cursor | undefined): string {
  if (!cursor?.parent) return '/';
  const { name, title, value } = nodeOf(cursor);
  return `${breadcrumbOf(cursor.parent)} ${[name, title ?? value ?? []].flat().join(' ')} /`;
}

function slotPathOf({ parent, schema, key, data }: Cursor): SlotPath {
  if (!parent || schema.kind === 'root') return [];
  const hasSecret = shownKeys(schema, keyValues(schema, data)).some((shown) => shown.includes(MASK));
  return [...slotPathOf(parent), [schema.slot, hasSecret ? { digest: digestOf(key) } : key]];
}

function childAt(parent: Cursor, node: DataNode, key: string | { digest: string }): Cursor | undefined {
  if (typeof key === 'string') return parent.child(node, key);
  for (const entry of parent.stored(node)) if (digestOf(entry.key) === key.digest) return entry;
  return undefined;
}

function digestOf(key: string): string {
  return createHmac('sha256', DIGEST_KEY).update(key).digest('base64url');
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
