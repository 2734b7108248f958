import { listing } from '../../common/wording.js';
import type { Action } from '../../controller/action.js';
import type { Outcome } from '../../controller/outcome.js';
import type { ActivityReport } from '../../http/control/documents.js';
import type { Observation } from '../judge.js';
import { observationOf } from './player.js';

/** What has reached the simulator during a step. */
export interface Wire {
  readonly acts: ActivityReport['acts'];
  readonly hasWritten: boolean;
  readonly hasReadAll: boolean;
}

/** Tells from the wire whether an action was taken and, as far as that shows, how it went. */
export function grade(
  action: Action,
  { acts, hasWritten, hasReadAll }: Wire,
): Observation & { isSilence?: true } {
  const { name } = action;
  const went = (outcome: Outcome): Observation => ({ ...observationOf(outcome), isFromWire: true });
  const taken: Observation = { summary: 'done', isFailure: false, isFromWire: true };
  const instead = (summary: string): Observation => ({ summary, isFailure: true, insteadOf: `a ${name}` });
  const failed = (info: string): Observation =>
    went({ result: name === 'commit' ? 'aborted' : 'false', info });
  const has = (wanted: string, subject?: string): boolean =>
    acts.some(
      ({ operation, subjects }) =>
        operation === wanted && (subject === undefined || subjects.includes(subject)),
    );

  const isDryRun = name === 'commit' && action.flags.includes('dry-run');
  const mayWrite = name === 'sync-to' || (name === 'commit' && !isDryRun);
  if (hasWritten && !mayWrite) return instead('a write to running');
  if (isDryRun) return taken;
  if (acts.length === 0) return { ...instead('nothing reached the simulator'), isSilence: true };
  const other = instead(`only ${listing(new Set(acts.map(({ operation }) => operation)))}`);
  if (name === 'fetch-ssh-host-keys') return has('key-exchange') ? taken : other;
  if (acts.every(({ session }) => session === null)) return failed('no session was opened');
  // NSO tries a refused lock again.
  const refused = acts.find(
    ({ operation, outcome }) =>
      outcome !== 'ok' && acts.findLast((act) => act.operation === operation)?.outcome !== 'ok',
  );
  if (refused) return failed(`${refused.operation}: ${refused.outcome}`);

  const hasReadId = has('get', 'transaction-id');
  const succeeded = went({ result: 'true' });
  switch (name) {
    case 'connect':
      return succeeded;
    case 'check-sync':
      if (hasReadAll) return instead('a read of all of running');
      return hasReadId ? taken : other;
    case 'compare-config':
      return hasReadAll ? taken : other;
    case 'sync-from':
      return hasReadAll && hasReadId ? succeeded : other;
    case 'partial-sync-from':
      return has('get-config') ? succeeded : other;
    case 'sync-to':
      return hasWritten || (has('lock') && hasReadAll) ? succeeded : other;
    case 'commit':
      if (hasWritten) return went({ result: 'committed' });
      return has('lock') ? failed('it was given up before any write') : other;
  }
}
