import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 6241 section 7.6. */
export const unlock: Operation = {
  name: 'unlock',
  parameters: ['target'],
  run({ parameters, device, author }) {
    device.unlock(parameters.datastore('target'), author);
    return OK;
  },
};
