import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 6241 section 7.8. */
export const closeSession: Operation = {
  name: 'close-session',
  parameters: [],
  run({ session }) {
    session.closeAfterReply();
    return OK;
  },
};
