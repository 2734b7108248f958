import { getOrCreate } from '../../common/collections.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { canBeImplicit, childrenOf, type DataNode, isInner, type SchemaNode } from '../../yang/nodes.js';
import { representativeOf } from '../../yang/plain-content.js';
import { BranchDraft } from '../tree/branch-draft.js';
import type { Cursor } from '../tree/cursor.js';
import { type Branch, Entries, type Instance } from '../tree/instance.js';
import { asBranch, EMPTY } from '../tree/tree.js';
import { type DefaultsMode, isReported } from '../tree/with-defaults.js';
import { withSelectedContent } from './anydata-content.js';

/** RFC 8526 section 3.1.1.2: operational has the values in use, whether they are configured or not. */
export function defaultsModeOf({ view }: Cursor): DefaultsMode {
  return view.withState ? 'report-all' : 'explicit';
}

/**
 * What `get-data` would give of a selection, as a tree in which the reported defaults are stored. It shares
 * what is selected whole with its source, so two such trees are quick to compare.
 */
export function* selectedTree(root: Cursor, selection: readonly Cursor[]): Work<Branch> {
  const nodes = withSelectedContent(selection)
    .map((cursor) => cursor.ancestorAt(cursor.schema.depth))
    .filter((cursor) => isReported(cursor, defaultsModeOf(root)));
  return asBranch(yield* partOf(root, nodes));
}

/** `selected` are at or below `cursor`, in document order. */
function* partOf(cursor: Cursor, selected: readonly Cursor[]): Work<Instance> {
  if (selected[0]?.depth === cursor.depth) return yield* withDefaults(cursor);
  const groups = new Map<DataNode, Map<string, { child: Cursor; inside: Cursor[] }>>();
  for (const each of selected) {
    if (isPauseDue()) yield;
    const child = each.ancestorAt(cursor.depth + 1);
    if (child.schema.kind === 'root') continue;
    const byKey = getOrCreate(
      groups,
      child.schema,
      () => new Map<string, { child: Cursor; inside: Cursor[] }>(),
    );
    getOrCreate(byKey, child.key, () => ({ child, inside: [] })).inside.push(each);
  }
  const draft = new BranchDraft(EMPTY);
  for (const key of cursor.schema.kind === 'list' ? cursor.schema.keys : []) {
    draft.setAll(key, cursor.branch[key.slot]);
  }
  for (const [node, byKey] of groups) {
    const member = cursor.branch[node.slot];
    const isWholeList =
      member instanceof Entries &&
      member.size === byKey.size &&
      !gainsDefaults(node, cursor) &&
      [...byKey.values()].every(({ inside }) => inside[0]?.depth === node.depth);
    if (isWholeList) draft.setAll(node, member);
    for (const { child, inside } of isWholeList ? [] : byKey.values()) {
      if (isPauseDue()) yield;
      draft.set(node, child.key, yield* partOf(child, inside));
    }
  }
  return draft.finish();
}

function* withDefaults(cursor: Cursor): Work<Instance> {
  if (typeof cursor.data === 'string') return cursor.data;
  const draft = new BranchDraft(cursor.branch);
  for (const node of childrenOf(cursor.schema)) {
    for (const child of gainsDefaults(node, cursor) ? cursor.instances(node) : []) {
      if (isPauseDue()) yield;
      const instance = yield* withDefaults(child);
      if (child.origin === 'implicit' || instance !== child.data) draft.set(node, child.key, instance);
    }
  }
  return draft.finish();
}

const hasDefaults = new WeakMap<SchemaNode, boolean>();

/** Whether a default can be reported at or below `node`. */
function gainsDefaults(node: DataNode, parent: Cursor): boolean {
  if (!parent.view.withState || node.isHidden) return false;
  if (!isInner(node)) return canBeImplicit(node);
  const same = representativeOf(node);
  return getOrCreate(hasDefaults, same, () => childrenOf(same).some((child) => gainsDefaults(child, parent)));
}
