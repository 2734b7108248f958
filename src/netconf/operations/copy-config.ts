import { completeTree } from '../../data/apply-edit.js';
import { DEFAULTS_MODES } from '../../data/with-defaults.js';
import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 6241 section 7.3. */
export const copyConfig: Operation = {
  name: 'copy-config',
  parameters: ['target', 'source', 'with-defaults'],
  run({ parameters, device, author }) {
    const target = parameters.datastore('target');
    const source = parameters.sourceOrConfig();
    // RFC 6243 section 4.5.1: it has no effect when the target is a datastore.
    parameters.oneOf('with-defaults', DEFAULTS_MODES);
    if (source === target) {
      parameters.fail('invalid-value', 'target', `the source and the target are both ${target}`);
    }
    const tree =
      typeof source === 'object'
        ? completeTree(source)
        : source === 'running'
          ? device.running.tree
          : device.candidate.result();
    if (target === 'candidate') device.candidate.replace(author, tree);
    else device.write(target, author, 'copy-config', () => tree);
    return OK;
  },
};
