import { isPauseDue, type Work } from '../../common/work.js';
import { RpcError } from '../../data/rpc-error.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import { BranchDraft } from '../../data/tree/branch-draft.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Branch, Instance } from '../../data/tree/instance.js';
import { asBranch } from '../../data/tree/tree.js';
import { isKeyLeaf, keyLeavesOf } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';

/** Selects the nodes of a read in any version of the configuration. */
export type Selector = (root: Cursor) => Work<readonly Cursor[]>;

/** A controller's copy after it has taken the selected parts from `read` in place of its own. */
export function* withPartsOf(schema: Schema, copy: Branch, read: Branch, select: Selector): Work<Branch> {
  function* withEachPart(
    of: Branch,
    tree: Branch,
    pick: (part: Cursor) => Instance | undefined,
  ): Work<Branch> {
    for (const cursor of yield* selectedOrNone(select, openTree(schema, of))) {
      const part = cursor.ancestorAt(cursor.schema.depth);
      if (part.origin === 'stored' && !isKeyLeaf(part.schema)) tree = withInstance(tree, part, pick(part));
      if (isPauseDue()) yield;
    }
    return tree;
  }
  const emptied = yield* withEachPart(copy, copy, () => undefined);
  return yield* withEachPart(read, emptied, ({ data }) => data);
}

/**
 * A filter that the device has answered can still fail on another version, such as a copy with a much longer list.
 * That is no fault of any request, so those parts of the copy just stay as they are.
 */
function* selectedOrNone(select: Selector, root: Cursor): Work<readonly Cursor[]> {
  try {
    return yield* select(root);
  } catch (error) {
    if (!(error instanceof RpcError)) throw error;
    return [];
  }
}

/** Sets or removes the node at the place of `part`. Missing entries on the way are made from their keys. */
function withInstance(branch: Branch, part: Cursor, instance: Instance | undefined, depth = 1): Branch {
  const { schema, key, branch: original } = part.ancestorAt(depth);
  if (schema.kind === 'root') return asBranch(instance);
  const draft = new BranchDraft(branch);
  const current = draft.get(schema, key);
  if (instance === undefined && (depth === part.depth || current === undefined)) draft.delete(schema, key);
  else if (instance !== undefined && depth === part.depth) draft.set(schema, key, instance);
  else {
    const inner = current === undefined ? original.slice(0, keyLeavesOf(schema).length) : asBranch(current);
    draft.set(schema, key, withInstance(inner, part, instance, depth + 1));
  }
  return draft.finish();
}
