import { editDatastore } from '../../device/edit-datastore.js';
import { COMMIT_PARAMETERS } from '../commit-parameters.js';
import { NMDA_NAMESPACE } from '../namespaces.js';
import { changeReply, type Operation } from '../operation.js';

/** RFC 8526 section 3.1.2. It has no error-option, and always behaves as with `rollback-on-error`. */
export const editData: Operation = {
  name: 'edit-data',
  namespace: NMDA_NAMESPACE,
  needs: 'nmda',
  parameters: ['datastore', 'default-operation', 'config', 'with-transaction-id', ...COMMIT_PARAMETERS],
  *work(request) {
    const { parameters, device, author } = request;
    const reply = changeReply(request);
    const target = parameters.writableDatastore();
    if (target === 'running' && !device.model.mode.writableRunning) {
      const message = 'this device has no :writable-running; edit the candidate and commit it';
      parameters.fail('invalid-value', 'datastore', message);
    }
    yield* editDatastore(device, {
      author,
      action: 'edit-data',
      target,
      document: parameters.config(),
      defaultOperation: parameters.oneOf('default-operation', ['merge', 'replace', 'none']) ?? 'merge',
      onError: 'stop',
      testOnly: false,
    });
    return reply();
  },
};
