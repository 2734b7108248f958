import { COMMIT_PARAMETERS } from '../commit-parameters.js';
import { dryRun } from '../dry-run.js';
import { TRANSACTIONS_NAMESPACE } from '../namespaces.js';
import { changeReply, type Operation } from '../operation.js';

/** The four steps of Tail-f's two-phase commit, which differ only in their names and parameters. */
function step(name: 'start' | 'prepare' | 'commit' | 'abort', parameters: readonly string[] = []): Operation {
  return {
    name: `${name}-transaction`,
    namespace: TRANSACTIONS_NAMESPACE,
    needs: 'transactions',
    parameters,
    *work(request) {
      // This only checks the parameter: running is the only datastore of a device with transactions.
      if (name === 'start') request.parameters.datastore('target');
      const dryRunParameter = request.parameters.element('dry-run');
      if (dryRunParameter) return yield* dryRun(request, dryRunParameter);
      const reply = changeReply(request);
      const { device, author } = request;
      const changes = name === 'prepare' ? device.transactions.of(author) : undefined;
      const permissions = device.access?.of(author);
      // Running and its rules may have changed since the edits were checked.
      if (changes && permissions) yield* permissions.checkChange(device.running.tree, changes.tree);
      if (name === 'start' || name === 'abort') device.transactions[name](author);
      else yield* device.transactions[name](author);
      return reply();
    },
  };
}

export const transactionOperations: readonly Operation[] = [
  step('start', ['target']),
  step('prepare', ['dry-run', ...COMMIT_PARAMETERS]),
  step('commit', ['with-transaction-id']),
  step('abort'),
];
