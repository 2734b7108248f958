import { listing } from '../../common/wording.js';
import type { Action } from '../../controller/action.js';
import type { Outcome } from '../../controller/outcome.js';
import type { ActivityReport } from '../../http/control/documents.js';
import type { Observation } from '../expectations.js';
import { observationOf } from './action-runner.js';

/** The NETCONF traffic that reached the simulator during a step. */
export interface Traffic {
  readonly rpcs: ActivityReport['acts'];
  readonly hasWritten: boolean;
  readonly hasReadAll: boolean;
}

export type Inferred = Observation & { readonly hasNoTraffic?: true };

/**
 * With `--manual` we cannot see NSO's output. This infers from the traffic whether the person ran the action
 * and, where the traffic shows it, its result. `traffic` has an entry for each device.
 */
export function inferOutcomes(action: Action, traffic: readonly Traffic[]): Inferred[] {
  const each = traffic.map((ofDevice) => inferOutcome(action, ofDevice));
  if (action.name !== 'commit') return each;
  // A commit is one transaction. It leaves alone a device that it would not change.
  const whole =
    each.find(({ result }) => result === 'aborted') ?? each.find(({ result }) => result === 'committed');
  return whole ? [whole] : each.slice(0, 1);
}

function inferOutcome(action: Action, { rpcs, hasWritten, hasReadAll }: Traffic): Inferred {
  const { name } = action;
  const fromOutcome = (outcome: Outcome): Observation => ({ ...observationOf(outcome), isFromWire: true });
  const done: Observation = { summary: 'done', isFailure: false, isFromWire: true };
  const instead = (summary: string): Observation => ({ summary, isFailure: true, insteadOf: `a ${name}` });
  const failed = (info: string): Observation =>
    fromOutcome({ result: name === 'commit' ? 'aborted' : 'false', info });
  const has = (wanted: string, subject?: string): boolean =>
    rpcs.some(
      ({ operation, subjects }) =>
        operation === wanted && (subject === undefined || subjects.includes(subject)),
    );

  const isDryRun = name === 'commit' && action.flags.includes('dry-run');
  const mayWrite = name === 'sync-to' || (name === 'commit' && !isDryRun);
  if (hasWritten && !mayWrite) return instead('a write to running');
  if (isDryRun) return done;
  if (rpcs.length === 0) return { ...instead('nothing reached the simulator'), hasNoTraffic: true };
  const other = instead(`only ${listing(new Set(rpcs.map(({ operation }) => operation)))}`);
  if (name === 'fetch-ssh-host-keys') return has('key-exchange') ? done : other;
  if (rpcs.every(({ session }) => session === null)) return failed('no session was opened');
  // NSO retries a refused lock, so an operation has failed only if its last attempt did.
  const refused = rpcs.find(
    ({ operation, outcome }) =>
      outcome !== 'ok' && rpcs.findLast((rpc) => rpc.operation === operation)?.outcome !== 'ok',
  );
  if (refused) return failed(`${refused.operation}: ${refused.outcome}`);

  const hasReadId = has('get', 'transaction-id');
  const succeeded = fromOutcome({ result: 'true' });
  switch (name) {
    case 'connect':
      return succeeded;
    case 'check-sync':
      if (hasReadAll) return instead('a read of all of running');
      return hasReadId ? done : other;
    case 'compare-config':
      return hasReadAll ? done : other;
    case 'sync-from':
      return hasReadAll && hasReadId ? succeeded : other;
    case 'partial-sync-from':
      return has('get-config') ? succeeded : other;
    case 'sync-to':
      // With nothing to send it takes no lock, and looks like a sync-from.
      return hasWritten || (hasReadAll && hasReadId) ? succeeded : other;
    case 'commit':
      if (hasWritten) return fromOutcome({ result: 'committed' });
      return has('lock') ? failed('it was given up before any write') : other;
  }
}
