import { openTree } from '../../data/accessible-tree.js';
import type { Operation } from '../operation.js';
import { RETRIEVAL_PARAMETERS, retrieve } from '../retrieval.js';

/** RFC 6241 section 7.7. */
export const get: Operation = {
  name: 'get',
  parameters: RETRIEVAL_PARAMETERS,
  run({ parameters, device, server }) {
    const { schema, operational } = device;
    const state = server.state();
    // The server's own state has top-level nodes to itself.
    const tree = schema.root.content.children.map(({ slot }) => state[slot] ?? operational[slot]);
    return retrieve(openTree(schema, tree, { withState: true }), parameters).reply;
  },
};
