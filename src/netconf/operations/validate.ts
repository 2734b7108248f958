import { completeTree } from '../../data/edit/apply-edit.js';
import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 6241 section 8.6.4.1.  */
export const validate: Operation = {
  name: 'validate',
  parameters: ['source'],
  *work({ parameters, device, author }) {
    const source = parameters.validatedSource();
    yield* device.running.validate(
      typeof source === 'object'
        ? yield* completeTree(source)
        : (source === 'intended' ? device.running : device.datastores.get(source, author)).result(),
      author,
    );
    return OK;
  },
};
