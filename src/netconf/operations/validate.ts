import { completeTree } from '../../data/apply-edit.js';
import type { Operation } from '../operation.js';
import { OK } from '../reply.js';

/** RFC 6241 section 8.6.4.1. Running is always valid. */
export const validate: Operation = {
  name: 'validate',
  parameters: ['source'],
  run({ parameters, device }) {
    const source = parameters.sourceOrConfig();
    if (source !== 'running') {
      device.running.validate(source === 'candidate' ? device.candidate.result() : completeTree(source));
    }
    return OK;
  },
};
