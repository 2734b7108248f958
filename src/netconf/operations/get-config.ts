import type { Cursor } from '../../data/tree/cursor.js';
import { entriesOf } from '../../data/tree/tree.js';
import { childrenOf, isSequence } from '../../yang/nodes.js';
import type { Operation } from '../operation.js';
import { RETRIEVAL_PARAMETERS, retrieve } from '../retrieval.js';

/** RFC 6241 section 7.1. */
export const getConfig: Operation = {
  name: 'get-config',
  parameters: ['source', ...RETRIEVAL_PARAMETERS],
  run({ parameters, device, session, server, author }) {
    const source = parameters.datastore('source');
    const root = device.readerFor(author).configuration(source);
    const { selection, reply } = retrieve(root, parameters);
    if (device.datastores.get(source, author) === device.running && coversAll(root, selection)) {
      session.atEndOfReply(server.controllers.beginFullRead(author));
    }
    return reply;
  },
};

/**
 * Whether the selection is the whole configuration. NSO's `sync-from` uses a filter that names each top-level
 * node.
 */
function coversAll(root: Cursor, selection: readonly Cursor[]): boolean {
  if (selection[0]?.depth === 0) return true;
  const top = selection.filter(({ depth }) => depth === 1);
  return childrenOf(root.schema).every((node) => {
    const stored = isSequence(node) ? entriesOf(root.branch, node).size : Number(root.has(node));
    return stored === 0 || top.filter(({ schema }) => schema === node).length === stored;
  });
}
