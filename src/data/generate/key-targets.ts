// OpenConfig gives each list a key such as `name` that is a leafref to `../config/name`, inside the same entry. The
// two leaves are then one value: they are chosen together, written together, and neither can change alone.
import type { InstancePath } from '../../yang/instance-path.js';
import { type DataNode, type LeafNode, lineageOf, type ListNode, type TypedNode } from '../../yang/nodes.js';
import { LeafrefType } from '../../yang/types/leafref.js';
import { type Edit, editAt } from '../edit/edit.js';

/** The leaf of its own entry that a key refers to. */
export function targetInEntry(key: TypedNode): LeafNode | undefined {
  if (key.kind !== 'leaf' || !key.isKey || !(key.type instanceof LeafrefType)) return undefined;
  const { depth, target } = key.type.path;
  const isInEntry = depth >= key.parent.depth && innermostList(target) === key.parent;
  return isInEntry && target.kind === 'leaf' && target.config && !target.isKey ? target : undefined;
}

/** The key that refers to a leaf of its own entry, or else the node itself. */
export function keyOrSelf(node: DataNode): DataNode {
  if (node.kind !== 'leaf') return node;
  return innermostList(node)?.keys.find((key) => targetInEntry(key) === node) ?? node;
}

/** The edits that give the targets of its keys their values, for the list entry at a path. */
export function keyTargetEdits(entry: InstancePath): Edit[] {
  const step = entry.at(-1);
  if (step?.schema.kind !== 'list') return [];
  return step.schema.keys.flatMap((key, index) => {
    const target = targetInEntry(key);
    if (!target) return [];
    const inside = lineageOf(target).slice(entry.length);
    return editAt([...entry, ...inside.map((schema) => ({ schema, keys: [] }))], 'merge', step.keys[index]);
  });
}

export function innermostList(node: DataNode): ListNode | undefined {
  return lineageOf(node).findLast((each) => each.kind === 'list');
}
