import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 6241 section 8.3.4.2. */
export const discardChanges: Operation = {
  name: 'discard-changes',
  needs: 'candidate',
  parameters: [],
  *work({ device, author }) {
    yield* device.candidate.replace(author, 'discard-changes', device.running.tree);
    return OK;
  },
};
