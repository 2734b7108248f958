import { wholeConfiguration } from '../../data/edit/edit-tree.js';
import { refuseHiddenEdits } from '../../data/tailf/hidden.js';
import { DEFAULTS_MODES } from '../../data/tree/with-defaults.js';
import { COMMIT_PARAMETERS } from '../commit-parameters.js';
import { changeReply, type Operation } from '../operation.js';

/** RFC 6241 section 7.3. */
export const copyConfig: Operation = {
  name: 'copy-config',
  parameters: ['target', 'source', 'with-defaults', 'with-transaction-id', ...COMMIT_PARAMETERS],
  *work(request) {
    const { parameters, device, author } = request;
    const reply = changeReply(request);
    const target = parameters.writableTarget();
    const source = parameters.sourceOrConfig();
    // RFC 6243 section 4.5.1: it has no effect when the target is a datastore.
    parameters.oneOf('with-defaults', DEFAULTS_MODES);
    if (source === target) {
      parameters.fail('invalid-value', 'target', `the source and the target are both ${target}`);
    }
    const tree =
      typeof source === 'object'
        ? yield* wholeConfiguration(
            device.schema,
            refuseHiddenEdits(device.schema.root, source),
            device.running.tree,
          )
        : device.datastores.get(source, author).result();
    yield* device.datastores.get(target, author).replace(author, 'copy-config', tree);
    return reply();
  },
};
