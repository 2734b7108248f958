import { isNonPresence, isSequence } from '../../yang/nodes.js';
import { BranchDraft } from '../tree/branch-draft.js';
import type { Branch, Member } from '../tree/instance.js';
import { EMPTY, isPositional } from '../tree/tree.js';
import { BuiltContent, type Edit, keysOfEdit } from './edit.js';

/** Larger nodes are left to `applyEdits`, which can pause. */
const MOST_CHILDREN = 64;
const MOST_NODES = 512;

/**
 * A fast path for bulk edits: builds a small new node that has only plain values. Returns undefined if any edit
 * has an operation, a position or a case, or repeats a node. `applyEdits` handles those.
 */
export function newBranch(
  edits: readonly Edit[] | BuiltContent,
  allowance = { nodes: MOST_NODES },
): Branch | undefined {
  if (edits instanceof BuiltContent) return edits.branch;
  if (edits.length > MOST_CHILDREN || (allowance.nodes -= edits.length) < 0) return undefined;
  const members: Member[] = [];
  let entries: Edit[] | undefined;
  for (const edit of edits) {
    const { schema, content } = edit;
    if (
      edit.operation ||
      edit.insert ||
      edit.isDefault !== undefined ||
      schema.case ||
      members[schema.slot] !== undefined
    ) {
      return undefined;
    }
    if (isSequence(schema)) {
      (entries ??= []).push(edit);
      continue;
    }
    const instance = typeof content === 'object' ? newBranch(content, allowance) : content;
    if (instance === undefined || (instance.length === 0 && isNonPresence(schema))) return undefined;
    members[schema.slot] = instance;
  }
  // The copy drops the spare capacity of a grown array, which saves memory.
  if (!entries) return members.length > 0 ? members.slice() : EMPTY;
  const draft = new BranchDraft(members);
  for (const edit of entries) {
    const { schema, content } = edit;
    const key = draft.findKey(schema, keysOfEdit(edit));
    const instance = typeof content === 'object' ? newBranch(content, allowance) : content;
    if (instance === undefined || isPositional(schema) || draft.get(schema, key) !== undefined) {
      return undefined;
    }
    draft.set(schema, key, instance);
  }
  return draft.finish();
}
