import { EMPTY } from '../../data/tree/tree.js';
import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 6241 section 7.4. Only startup can be deleted. */
export const deleteConfig: Operation = {
  name: 'delete-config',
  parameters: ['target'],
  *work({ parameters, device, author }) {
    const target = parameters.datastore('target');
    if (target !== 'startup') {
      parameters.fail(
        'invalid-value',
        'target',
        `${target} cannot be deleted; to empty it, use copy-config with an empty <config>`,
      );
    }
    const datastore = device.datastores.get(target, author);
    const permissions = device.access?.of(author);
    if (permissions) yield* permissions.checkChange(datastore.tree, EMPTY);
    yield* datastore.replace(author, 'delete-config', EMPTY);
    return OK;
  },
};
