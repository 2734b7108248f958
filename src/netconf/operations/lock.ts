import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 6241 section 7.5. */
export const lock: Operation = {
  name: 'lock',
  parameters: ['target'],
  *work({ parameters, device, author }) {
    yield* device.lock(parameters.datastore('target'), author);
    return OK;
  },
};
