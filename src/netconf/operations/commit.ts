import { COMMIT_PARAMETERS } from '../commit-parameters.js';
import { changeReply, type Operation } from '../operation.js';

const DEFAULT_TIMEOUT_SECONDS = 600;

/** RFC 6241 sections 8.3.4.1 and 8.4.5.1. */
export const commit: Operation = {
  name: 'commit',
  needs: 'candidate',
  parameters: [
    'confirmed',
    'confirm-timeout',
    'persist',
    'persist-id',
    'with-transaction-id',
    ...COMMIT_PARAMETERS,
  ],
  *work(request) {
    const { parameters, device, author } = request;
    const reply = changeReply(request);
    const timeoutSeconds = parameters.positiveInteger('confirm-timeout');
    const persist = parameters.text('persist');
    const isConfirmed = parameters.flag('confirmed');
    if (!isConfirmed && (timeoutSeconds !== undefined || persist !== undefined)) {
      // Ignoring them would make a change permanent that the client expects to be reverted.
      parameters.fail('missing-element', 'confirmed', 'confirm-timeout and persist need <confirmed/>');
    }
    // The candidate is shared, and may hold changes by users with other rights (RFC 8341 section 3.2.8).
    const permissions = device.access?.of(author);
    if (permissions) yield* permissions.checkChange(device.running.tree, device.candidate.tree);
    yield* device.confirmedCommit.commit(author, {
      confirmed: isConfirmed
        ? { timeoutSeconds: timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS, persist }
        : undefined,
      persistId: parameters.text('persist-id'),
    });
    return reply();
  },
};
