import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 6241 section 8.4.4.1. */
export const cancelCommit: Operation = {
  name: 'cancel-commit',
  needs: 'candidate',
  parameters: ['persist-id'],
  *work({ parameters, device, author }) {
    yield* device.confirmedCommit.cancel(author, parameters.text('persist-id'));
    return OK;
  },
};
