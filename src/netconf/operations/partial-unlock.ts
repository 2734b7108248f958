import { PARTIAL_LOCK_NAMESPACE } from '../namespaces.js';
import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 5717 section 2.4.2. */
export const partialUnlock: Operation = {
  name: 'partial-unlock',
  namespace: PARTIAL_LOCK_NAMESPACE,
  parameters: ['lock-id'],
  run({ parameters, device, author }) {
    parameters.required('lock-id');
    const id = parameters.positiveInteger('lock-id') ?? 0;
    if (device.locks.partial.release(id, author)) return OK;
    return parameters.fail('invalid-value', 'lock-id', `this session has no partial lock ${id}`);
  },
};
