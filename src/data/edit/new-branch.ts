import { isNonPresence, isSequence } from '../../yang/nodes.js';
import { BranchDraft } from '../tree/branch-draft.js';
import type { Branch, Member } from '../tree/instance.js';
import { EMPTY, entryKey, isPositional } from '../tree/tree.js';
import { type Edit, keysOfEdit } from './edit.js';

/** Larger ones take the long way, which can pause. */
const MOST_CHILDREN = 64;
const MOST_NODES = 512;

/**
 * The short way for most of a bulk edit: a small new node that is nothing but values. Undefined if any edit has an
 * operation, a position or a case, or names a node twice, since only the editor knows those rules.
 */
export function newBranch(edits: readonly Edit[], allowance = { nodes: MOST_NODES }): Branch | undefined {
  if (edits.length > MOST_CHILDREN || (allowance.nodes -= edits.length) < 0) return undefined;
  const members: Member[] = [];
  let entries: Edit[] | undefined;
  for (const edit of edits) {
    const { schema, content } = edit;
    if (edit.operation || edit.insert || schema.case || members[schema.slot] !== undefined) return undefined;
    if (isSequence(schema)) {
      (entries ??= []).push(edit);
      continue;
    }
    const instance = typeof content === 'object' ? newBranch(content, allowance) : content;
    if (instance === undefined || (instance.length === 0 && isNonPresence(schema))) return undefined;
    members[schema.slot] = instance;
  }
  // An array that has grown has room to spare, and a copy has none.
  if (!entries) return members.length > 0 ? members.slice() : EMPTY;
  const draft = new BranchDraft(members);
  for (const edit of entries) {
    const { schema, content } = edit;
    const key = entryKey(schema, keysOfEdit(edit));
    const instance = typeof content === 'object' ? newBranch(content, allowance) : content;
    if (instance === undefined || isPositional(schema) || draft.get(schema, key) !== undefined) {
      return undefined;
    }
    draft.set(schema, key, instance);
  }
  return draft.finish();
}
