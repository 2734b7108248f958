import type { Operation } from '../operation.js';
import { RETRIEVAL_PARAMETERS, retrieve } from '../retrieval.js';

/** RFC 6241 section 7.7. */
export const get: Operation = {
  name: 'get',
  parameters: RETRIEVAL_PARAMETERS,
  run({ parameters, device, server, author }) {
    const { schema } = device;
    const state = server.state();
    // NSO polls the transaction id. A filter for server state alone skips building the state of every switch.
    const names = parameters.element('filter')?.children.map(({ tag }) => tag.name) ?? [];
    const isAboutServer =
      names.length > 0 &&
      names.every((name) => schema.root.content.named(name).every(({ slot }) => state[slot]));
    const reader = device.readerFor(author);
    return retrieve(isAboutServer ? reader.runningWith(state) : reader.operational(state), parameters).reply;
  },
};
