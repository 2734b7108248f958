import type { Work } from '../../common/work.js';
import { editingTree } from '../../data/edit-tree.js';
import { RpcError, throwIfAny } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree.js';
import { changeReply, type Operation } from '../operation.js';

/** RFC 6241 section 7.2. An edit that stops on an error leaves nothing behind, just as one that rolls back. */
export const editConfig: Operation = {
  name: 'edit-config',
  parameters: ['target', 'default-operation', 'test-option', 'error-option', 'config', 'with-transaction-id'],
  *work(request) {
    const { parameters, device, author } = request;
    const reply = changeReply(request);
    const target = device.datastore(parameters.writableTarget(), author);
    const defaultOperation = parameters.oneOf('default-operation', ['merge', 'replace', 'none']) ?? 'merge';
    const testOption = parameters.oneOf('test-option', ['test-then-set', 'set', 'test-only']);
    const errorOption = parameters.oneOf('error-option', [
      'stop-on-error',
      'continue-on-error',
      'rollback-on-error',
    ]);
    const document = parameters.config();

    let errors: readonly RpcError[] = [];
    function* edit(before: Branch): Work<Branch> {
      const outcome = yield* editingTree(device.schema, before, document.edits, defaultOperation);
      errors = [...document.errors, ...outcome.errors];
      if (errorOption !== 'continue-on-error') throwIfAny(errors.slice(0, 1));
      return outcome.tree;
    }
    try {
      if (testOption === 'test-only') yield* device.running.validate(yield* edit(target.tree), author);
      else yield* target.edit(author, 'edit-config', edit);
    } catch (error) {
      // What was skipped may be the very reason why the rest is not valid.
      if (error instanceof RpcError && errorOption === 'continue-on-error') {
        throwIfAny([...errors, ...error.all]);
      }
      throw error;
    }
    throwIfAny(errors);
    return reply();
  },
};
