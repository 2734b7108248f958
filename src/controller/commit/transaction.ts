import { causeOf, required, UserError } from '../../common/errors.js';
import { writeBraces } from '../../data/encoding/write-braces.js';
import { RpcError } from '../../data/rpc-error.js';
import type { CommitFlag } from '../action.js';
import { DEFAULT_PARALLEL, inParallel, type OnProgress } from '../in-parallel.js';
import type { CommonSettings, ManagedDevice } from '../managed-device.js';
import { type DeviceOutcome, failure, type NetworkOutcome, type Outcome } from '../outcome.js';
import type { CommitFile } from './commit-file.js';
import { Participant } from './participant.js';
import { checkFlags, type DeviceChange, type Plan, planCommit } from './plan.js';

/** Every device ends a phase before any starts the next. The later a phase is, the more it takes to undo it. */
const PHASES = [
  ['check', 'checked'],
  ['prepare', 'prepared'],
  ['write', 'written'],
  ['confirm', 'committed'],
  ['saveStartup', 'saved'],
] as const;
const DEFAULT_CONFIRM_TIMEOUT = 600;

type Errors = Map<ManagedDevice, unknown>;

/** Commits a file to all of `devices`, or to none. */
export async function commitFile(
  devices: readonly ManagedDevice[],
  file: CommitFile,
  flags: readonly CommitFlag[],
  settings: CommonSettings,
  onProgress?: OnProgress,
): Promise<NetworkOutcome> {
  checkFlags(flags);
  const plans: Plan[] = [];
  for (const device of devices) {
    try {
      plans.push(planCommit(device, file, flags));
    } catch (error) {
      return aborted(devices, new Map([[device, error]]));
    }
  }
  if (!flags.includes('dry-run')) return transact(plans, settings, onProgress);
  const errors: Errors = new Map();
  const changes = await inParallel(
    plans,
    settings.parallel ?? DEFAULT_PARALLEL,
    async (plan) =>
      plan.change ??
      plan.device
        .inSession((remote) => plan.check(remote))
        .catch((error: unknown) => void errors.set(plan.device, error)),
    onProgress,
  );
  return errors.size > 0 ? aborted(devices, errors) : succeeded('dry-run', devices, changes);
}

/** Carries out all plans or none. A device that has nothing to change is not contacted. */
export async function transact(
  plans: readonly Plan[],
  { validate, lockRetries, parallel = DEFAULT_PARALLEL }: CommonSettings,
  onProgress?: OnProgress,
): Promise<NetworkOutcome> {
  const devices = plans.map(({ device }) => device);
  const active = plans.filter(({ change }) => change?.diff.length !== 0);
  // A confirmed commit must not expire while the other devices take their turns, twice.
  const turns = Math.ceil(active.length / parallel);
  const longest = Math.ceil((2 * turns * (devices[0]?.endpoint.timeout ?? 0)) / 1000);
  const confirmTimeout = active.length > 1 && longest > DEFAULT_CONFIRM_TIMEOUT ? longest : undefined;
  const options = { validate, lockRetries, confirmTimeout, hasPeers: active.length > 1 };
  const participants = active.map((plan) => new Participant(plan, options));
  const errors: Errors = new Map();
  const onAll = <Result>(step: string, work: (each: Participant) => Promise<Result>): Promise<Result[]> =>
    inParallel(participants, parallel, work, (done, total) => {
      if (errors.size === 0) onProgress?.(done, total, step);
    });

  for (const [phase, step] of PHASES) {
    await onAll(step, async (each) => {
      if (errors.size === 0) await each[phase]().catch((error: unknown) => errors.set(each.device, error));
    });
    if (errors.size === 0) continue;
    const written = new Set(participants.filter(({ isWritten }) => isWritten));
    let undone = 0;
    const left = await inParallel(participants, parallel, async (each) => {
      const info = await each.abort();
      if (written.has(each) && info === undefined) onProgress?.(++undone, written.size, 'undone');
      return info === undefined ? [] : [{ device: each.device.name, info }];
    });
    return aborted(devices, errors, left.flat());
  }
  // A copy that cannot be stored must not keep the other devices locked.
  await onAll('finished', (each) =>
    each.finish().catch((error: unknown) => void errors.set(each.device, error)),
  );
  for (const error of errors.values()) {
    throw new UserError(
      `the change is committed, but a copy is not stored; run sync-from: ${causeOf(error)}`,
    );
  }
  const changes = new Map(participants.map(({ device, change }) => [device, change]));
  return succeeded(
    'committed',
    devices,
    devices.map((device) => changes.get(device)),
  );
}

function succeeded(
  result: 'committed' | 'dry-run',
  devices: readonly ManagedDevice[],
  changes: readonly (DeviceChange | undefined)[],
): NetworkOutcome {
  const outcomes = devices.map(({ name }, index): DeviceOutcome => {
    const { diff = [], outOfBand = [] } = changes[index] ?? {};
    return {
      device: name,
      result: diff.length > 0 ? result : 'no-modifications',
      ...(diff.length > 0 && result === 'dry-run' && { diff: [...writeBraces(diff)] }),
      ...(outOfBand.length > 0 && { outOfBand: [...writeBraces(outOfBand)] }),
    };
  });
  const joined = (member: 'diff' | 'outOfBand'): string[] =>
    outcomes.flatMap(({ device, [member]: lines }) =>
      lines && devices.length > 1 ? [`device ${device}`, ...lines] : (lines ?? []),
    );
  const [diff, outOfBand] = [joined('diff'), joined('outOfBand')];
  return {
    result: outcomes.some((each) => each.result === result) ? result : 'no-modifications',
    ...(diff.length > 0 && { diff }),
    ...(outOfBand.length > 0 && { outOfBand }),
    devices: outcomes,
  };
}

/** Throws an error that is no outcome, such as a malformed file. */
function aborted(
  devices: readonly ManagedDevice[],
  errors: Errors,
  notUndone: Outcome['notUndone'] = [],
): NetworkOutcome {
  const outcomes = new Map<string, Outcome>();
  for (const device of devices.filter((each) => errors.has(each))) {
    const [{ name }, error] = [device, errors.get(device)];
    try {
      const outcome = failure(name, 'aborted', error);
      const isUnnamed = devices.length > 1 && error instanceof RpcError;
      outcomes.set(name, isUnnamed ? { ...outcome, info: `device ${name}: ${error.describe()}` } : outcome);
    } catch {
      throw error instanceof UserError && devices.length > 1
        ? new UserError(`device ${name}: ${error.message}`)
        : error;
    }
  }
  const failures = [...outcomes.values()];
  return {
    ...required(failures[0], 'a failure'),
    info: failures.map(({ info }) => info).join('; '),
    ...(notUndone.length > 0 && { notUndone }),
    devices: devices.map(({ name }) => ({ device: name, result: 'aborted', ...outcomes.get(name) })),
  };
}
