import { createHmac, randomBytes } from 'node:crypto';
import { getOrCreate } from '../../common/collections.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
import {
  childrenOf,
  type DataNode,
  nonPlainDescendantsOf,
  isKeyLeaf,
  isTyped,
  lineageOf,
  type TypedNode,
} from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import type { StoredForm } from '../../yang/types/stored-forms.js';
import { StringType } from '../../yang/types/string.js';
import { Rejection, type YangType } from '../../yang/types/type.js';
import { alternativesOf } from '../../yang/types/union.js';
import { textOf } from '../../yang/types/value.js';
import { type Diff, diffTrees } from '../diff/diff.js';
import { withValueAt } from '../edit/resolve-unions.js';
import { openTree } from '../tree/accessible-tree.js';
import type { Cursor } from '../tree/cursor.js';
import type { Branch } from '../tree/instance.js';
import { asValue } from '../tree/tree.js';

const SALT_KEY = randomBytes(32);
const nodesBySchema = new WeakMap<Schema, ReadonlySet<DataNode>>();

const formOf = (type: YangType): StoredForm | undefined =>
  type instanceof StringType ? type.storedForm : undefined;

/** A leafref does not count: it has to name its target's stored value. */
function hasStoredForm(node: DataNode): node is TypedNode {
  return isTyped(node) && alternativesOf(node.type).some(formOf);
}

/** If a value is the clear text of a digest or encrypted string, the form in which a device stores it. */
export function pendingFormOf(node: DataNode, value: string): StoredForm | undefined {
  if (!hasStoredForm(node)) return undefined;
  // These types take any string, so a union's first one also gets the stored forms of the later ones.
  const isStored = alternativesOf(node.type).some((type) => formOf(type)?.prefix.test(value));
  return isStored ? undefined : formOf(node.type.memberFor(value));
}

/**
 * Hashes or encrypts the clear text that `tree` has where it differs from `before`, as ConfD does. The salt depends
 * on the place and on the value that is replaced. So a candidate reads the same as running will after the commit,
 * while writing the same clear text again gives a new value.
 */
export function* replaceClearText(schema: Schema, before: Branch, tree: Branch): Work<Branch> {
  const nodes = getOrCreate(
    nodesBySchema,
    schema,
    () => new Set(nonPlainDescendantsOf(schema.root).filter(hasStoredForm).flatMap(lineageOf)),
  );
  if (nodes.size === 0) return tree;
  const diff = yield* diffTrees(schema.root, before, tree);
  const written = [...writtenValues(openTree(schema, tree), diff, nodes)];
  // Keys go last, and the deepest first, because a new key moves its whole entry.
  const rank = ({ cursor: { schema: node } }: Written): number =>
    isKeyLeaf(node) ? node.depth : Number.MAX_SAFE_INTEGER;
  let hasNewKeys = false;
  for (const { cursor, node, replaced } of written.sort((a, b) => rank(b) - rank(a))) {
    const value = asValue(cursor.data) ?? '';
    const form = pendingFormOf(node, value);
    if (!form || !isTyped(node)) continue;
    const random = createHmac('sha256', SALT_KEY)
      .update(`${formatUnmaskedPath(cursor.path)} ${replaced}`)
      .digest();
    const stored = node.type.parse(
      form.make(textOf(value).replace(/^\$0\$/, ''), random),
      schema.modules.canonical,
    );
    // A derived type's length or pattern may have no room for the stored form. No client could read that back.
    if (stored instanceof Rejection) continue;
    tree = withValueAt(tree, cursor, stored);
    hasNewKeys ||= isKeyLeaf(node);
    if (isPauseDue()) yield;
  }
  // An entry with two such keys moved with the first, so the second is only found now.
  return hasNewKeys ? yield* replaceClearText(schema, before, tree) : tree;
}

interface Written {
  readonly cursor: Cursor;
  readonly node: DataNode;
  readonly replaced: string;
}

function* writtenValues(parent: Cursor, diff: Diff, nodes: ReadonlySet<DataNode>): Generator<Written> {
  for (const { schema: node, key, before, children } of diff) {
    const cursor = nodes.has(node) ? parent.child(node, key) : undefined;
    if (!cursor) continue;
    if (before === undefined) yield* valuesIn(cursor, node, nodes);
    else if (!isTyped(node)) yield* writtenValues(cursor, children, nodes);
    else if (before !== cursor.data) yield { cursor, node, replaced: asValue(before) ?? '' };
  }
}

function* valuesIn(cursor: Cursor, node: DataNode, nodes: ReadonlySet<DataNode>): Generator<Written> {
  if (isTyped(node)) yield { cursor, node, replaced: '' };
  for (const child of childrenOf(node).filter((each) => nodes.has(each))) {
    for (const instance of cursor.stored(child)) yield* valuesIn(instance, child, nodes);
  }
}
