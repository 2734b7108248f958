import { editDatastore } from '../../device/edit-datastore.js';
import { COMMIT_PARAMETERS } from '../commit-parameters.js';
import { changeReply, type Operation } from '../operation.js';

/** RFC 6241 section 7.2. Here `stop-on-error` leaves the datastore unchanged, just as `rollback-on-error` does. */
export const editConfig: Operation = {
  name: 'edit-config',
  parameters: [
    'target',
    'default-operation',
    'test-option',
    'error-option',
    'config',
    'with-transaction-id',
    ...COMMIT_PARAMETERS,
  ],
  *work(request) {
    const { parameters, device, author } = request;
    const reply = changeReply(request);
    const target = parameters.writableTarget();
    const defaultOperation = parameters.oneOf('default-operation', ['merge', 'replace', 'none']) ?? 'merge';
    const testOption = parameters.oneOf('test-option', ['test-then-set', 'set', 'test-only']);
    const errorOption = parameters.oneOf('error-option', [
      'stop-on-error',
      'continue-on-error',
      'rollback-on-error',
    ]);
    yield* editDatastore(device, {
      author,
      action: 'edit-config',
      target,
      document: parameters.config(),
      defaultOperation,
      onError: errorOption === 'continue-on-error' ? 'continue' : 'stop',
      testOnly: testOption === 'test-only',
    });
    return reply();
  },
};
