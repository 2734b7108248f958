import type { InstancePath } from '../../yang/instance-path.js';
import { type ContainerNode, type DataNode, keyLeavesOf } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { openMessage, openTree } from './accessible-tree.js';
import { BranchDraft } from './branch-draft.js';
import { Cursor } from './cursor.js';
import type { Branch } from './instance.js';
import { entryKey, NO_KEY } from './tree.js';

/**
 * A notification as it is sent (RFC 7950 section 7.16.2): in a tree that has nothing else but the nodes on
 * `path`, which leads to its parent, and their keys.
 */
export function openDetached(
  schema: Schema,
  path: InstancePath,
  node: ContainerNode,
  content: Branch,
): Cursor {
  let parent = openTree(schema, skeleton(undefined, [], path), { withState: true });
  for (const [index, { schema: step, keys }] of path.entries()) {
    const branch = skeleton(step, keys, path.slice(index + 1));
    parent = new Cursor(parent.view, parent, step, entryKey(step, keys), branch, 'stored');
  }
  return openMessage(parent, node, content, { alone: true });
}

function skeleton(
  node: DataNode | undefined,
  keys: readonly string[],
  [next, ...rest]: InstancePath,
): Branch {
  const draft = new BranchDraft([]);
  if (node) keyLeavesOf(node).forEach((leaf, index) => draft.set(leaf, NO_KEY, keys[index] ?? ''));
  if (!next) return draft.finish();
  const inner = skeleton(next.schema, next.keys, rest);
  // `set` would drop a non-presence container that has nothing but the notification in it.
  if (next.schema.kind === 'list') draft.set(next.schema, entryKey(next.schema, next.keys), inner);
  else draft.setAll(next.schema, inner);
  return draft.finish();
}
