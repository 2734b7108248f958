import type { Operation } from '../operation.js';

/** RFC 6241 section 7.4. Only a startup datastore or a URL can be deleted, and this device has neither. */
export const deleteConfig: Operation = {
  name: 'delete-config',
  parameters: ['target'],
  run({ parameters }) {
    const target = parameters.datastore('target');
    return parameters.fail(
      'invalid-value',
      'target',
      `${target} cannot be deleted; to empty it, use copy-config with an empty <config>`,
    );
  },
};
