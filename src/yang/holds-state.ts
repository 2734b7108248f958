import { getOrCreate } from '../common/collections.js';
import { childrenOf, isInner, type SchemaNode } from './nodes.js';
import { representativeOf } from './plain-content.js';

const withState = new WeakMap<SchemaNode, boolean>();

/** Whether the node is state data, or has some below it. */
export function holdsState(node: SchemaNode): boolean {
  if (!node.config || !isInner(node)) return !node.config;
  const same = representativeOf(node);
  return getOrCreate(withState, same, () => childrenOf(same).some(holdsState));
}
