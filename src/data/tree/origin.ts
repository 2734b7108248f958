import { childrenOf, isNonPresence, type SchemaNode } from '../../yang/nodes.js';
import type { Cursor } from './cursor.js';
import type { Branch } from './instance.js';
import { asBranch } from './tree.js';

export const ORIGIN_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-origin';

export type OriginIdentity = 'ietf-origin:intended' | 'ietf-origin:default';

/**
 * Where a configuration node of the operational datastore comes from (RFC 8342 section 5.3.4). All of running is
 * applied at once, so whatever is not from there is a default.
 */
export function originOf({ origin, schema, branch }: Cursor): OriginIdentity {
  return origin === 'stored' && isConfigured(schema, branch) ? 'ietf-origin:intended' : 'ietf-origin:default';
}

/** A non-presence container may be stored only to hold state. */
function isConfigured(schema: SchemaNode, branch: Branch): boolean {
  return (
    !isNonPresence(schema) ||
    childrenOf(schema).some(
      (node) =>
        node.config && branch[node.slot] !== undefined && isConfigured(node, asBranch(branch[node.slot])),
    )
  );
}
