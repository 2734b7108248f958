import { getOrCreate } from '../../common/collections.js';
import { isPauseDue, type Work } from '../../common/work.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { isNonPresence, isSequence, type SequenceNode } from '../../yang/nodes.js';
import { BranchDraft } from '../tree/branch-draft.js';
import type { Branch, Instance } from '../tree/instance.js';
import { asBranch, EMPTY, entryKey, stepTo } from '../tree/tree.js';
import { type Diff, diffTrees, kindOf, type NodeDiff, subjectOf } from './diff.js';

/**
 * Called where the tree is not the one that the diff was taken from. With `gone`, a node that the diff
 * changes inside no longer exists, and those changes are left out. With `differs`, the diff wins.
 */
export type OnMismatch = (mismatch: 'gone' | 'differs', path: InstancePath) => void;

/** Applies a diff. What the diff does not mention stays, even in a node that both have created. */
export function* patch(
  tree: Branch,
  diff: Diff,
  onMismatch: OnMismatch,
  path: InstancePath = [],
): Work<Branch> {
  const draft = new BranchDraft(tree);
  const anchors = new Map<SequenceNode, Map<string, string | undefined>>();
  function* patchNode(node: NodeDiff): Work<void> {
    if (isPauseDue()) yield;
    const { schema, key, before, after, position } = node;
    const here = (): InstancePath => [...path, stepTo(schema, key, subjectOf(node))];
    const kind = kindOf(node);
    const current = draft.get(schema, key) ?? (isNonPresence(schema) ? EMPTY : undefined);
    if (kind === 'keep' && current === undefined) return onMismatch('gone', here());
    if (!isAsExpected(current, before)) onMismatch('differs', here());
    if (after === undefined) return draft.delete(schema, key);

    let next = after;
    if (typeof after !== 'string' && current !== undefined) {
      const changes = kind === 'keep' ? node.children : yield* diffTrees(schema, EMPTY, after);
      next = yield* patch(asBranch(current), changes, onMismatch, here());
    }
    if (!(isNonPresence(schema) && next.length === 0) && draft.otherCaseNode(schema)) {
      onMismatch('differs', here());
    }
    draft.set(schema, key, next);
    if (position?.after !== undefined && isSequence(schema)) {
      const anchor = position.after ? entryKey(schema, position.after) : undefined;
      getOrCreate(anchors, schema, () => new Map<string, string | undefined>()).set(key, anchor);
    }
  }

  // Removals go first. Otherwise setting a node of another case would remove them, and they would look like
  // mismatches.
  for (const node of diff) if (onlyRemoves(node)) yield* patchNode(node);
  for (const node of diff) if (!onlyRemoves(node)) yield* patchNode(node);
  for (const [schema, moves] of anchors) {
    if (draft.entries(schema).order?.placeAll(moves) === false) {
      onMismatch('differs', [...path, { schema, keys: [] }]);
    }
  }
  return draft.finish();
}

function isAsExpected(current: Instance | undefined, before: Instance | undefined): boolean {
  return typeof before === 'object' ? current !== undefined : current === before;
}

function onlyRemoves({ schema, after, children }: NodeDiff): boolean {
  return after === undefined || (isNonPresence(schema) && children.every(onlyRemoves));
}
