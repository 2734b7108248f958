import { pendingFormOf } from '../../data/tailf/clear-text.js';
import type { Instance } from '../../data/tree/instance.js';
import { keyValues } from '../../data/tree/tree.js';
import { type DataNode, keyLeavesOf } from '../../yang/nodes.js';
import type { NodeChange } from './node-changes.js';

/** Leaves out each digest or encrypted string that was written in the clear, and read back in its stored form. */
export function exceptStoredForms(changes: readonly NodeChange[]): NodeChange[] {
  const expected = new Set<NodeChange>();
  for (const change of changes) {
    const { node, before, after } = change;
    if (before === undefined || !isInTheClear(node, before)) continue;
    // A key or a leaf-list value that changes makes another entry.
    const readBack =
      node.kind === 'leaf'
        ? after !== undefined && change
        : changes.find((other) => other.node === node && other.before === undefined && !expected.has(other));
    if (readBack && readBack.after !== undefined && !isInTheClear(node, readBack.after)) {
      expected.add(change).add(readBack);
    }
  }
  return changes.filter((change) => !expected.has(change));
}

function isInTheClear(node: DataNode, instance: Instance): boolean {
  if (typeof instance === 'string') return pendingFormOf(node, instance) !== undefined;
  const values = keyValues(node, instance);
  return keyLeavesOf(node).some((key, index) => pendingFormOf(key, values[index] ?? ''));
}
