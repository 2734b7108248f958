import { childrenOf, isInner, isNonPresence, type SchemaNode } from '../../yang/nodes.js';
import { BranchDraft } from './branch-draft.js';
import type { Branch } from './instance.js';
import { asBranch, pairsOf } from './tree.js';

/**
 * A configuration with the state nodes of another tree. State is left out where the list entry, presence
 * container or case that holds it is not configured.
 */
export function overlayState(schema: SchemaNode, config: Branch, state: Branch): Branch {
  const draft = new BranchDraft(config);
  for (const node of childrenOf(schema)) {
    if (state[node.slot] === undefined || draft.otherCaseNode(node)) continue;
    if (!node.config) draft.setAll(node, state[node.slot]);
    if (!node.config || !isInner(node)) continue;
    for (const [key, instance] of pairsOf(state, node)) {
      const configured = draft.get(node, key);
      if (configured === undefined && !isNonPresence(node)) continue;
      draft.set(node, key, overlayState(node, asBranch(configured), asBranch(instance)));
    }
  }
  return draft.finish();
}
