import { completeTree } from '../../data/apply-edit.js';
import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 6241 section 8.6.4.1.  */
export const validate: Operation = {
  name: 'validate',
  parameters: ['source'],
  run({ parameters, device, author }) {
    const source = parameters.sourceOrConfig();
    device.running.validate(
      typeof source === 'object' ? completeTree(source) : device.datastore(source, author).result(),
      author,
    );
    return OK;
  },
};
