import { RpcError } from '../data/rpc-error.js';
import { ConnectionError, RemoteError } from '../netconf/client/errors.js';
import { AuthenticationError } from '../ssh/client.js';
import type { Fingerprint } from '../ssh/fingerprint.js';

export const RESULTS = [
  'true',
  'false',
  'updated',
  'unchanged',
  'in-sync',
  'out-of-sync',
  'unknown',
  'unsupported',
  'equal',
  'different',
  'committed',
  'no-modifications',
  'dry-run',
  'aborted',
] as const;

/** The result of an action, in NSO's words. */
export interface Outcome {
  readonly result: (typeof RESULTS)[number];
  readonly info?: string;
  readonly diff?: readonly string[];
  readonly fingerprints?: readonly Fingerprint[];
  /** The device gave no answer at all. */
  readonly unreachable?: true;
  /** What `confirm-network-state` found changed on the device, as a diff. */
  readonly outOfBand?: readonly string[];
  /** After an aborted commit: each device that could not be put back as it was, and how it is left. */
  readonly notUndone?: readonly { readonly device: string; readonly info: string }[];
}

export interface DeviceOutcome extends Outcome {
  readonly device: string;
}

/**
 * The result of an action on several devices. Its own members are those of the transaction for a commit, and
 * otherwise those of the first device with a negative outcome, or else of the first device.
 */
export interface NetworkOutcome extends Outcome {
  readonly devices: readonly DeviceOutcome[];
}

export class OutOfSync extends Error {}

export function isNegative({ result }: Outcome): boolean {
  return ['false', 'out-of-sync', 'unknown', 'different', 'aborted'].includes(result);
}

/** Turns an error from the device into the outcome that NSO would report. Any other error is thrown again. */
export function failure(device: string, result: 'false' | 'aborted', error: unknown): Outcome {
  if (error instanceof ConnectionError) {
    return { result, info: `Failed to connect to device ${device}: ${error.message}`, unreachable: true };
  }
  if (error instanceof AuthenticationError) {
    return { result, info: `Failed to authenticate towards device ${device}: ${error.message}` };
  }
  if (error instanceof RemoteError) {
    return {
      result,
      info: `RPC error towards ${device}: ${error.tag.replaceAll('-', '_')}: ${error.reason}`,
    };
  }
  if (error instanceof OutOfSync) {
    return {
      result,
      info: `Network Element Driver: device ${device}: out of sync${error.message && ` at ${error.message}`}`,
    };
  }
  if (error instanceof RpcError) return { result, info: error.describe() };
  throw error;
}

/** Formats an outcome as `ncs_cli` does. */
export function renderOutcome(device: string, outcome: Outcome): string[] {
  const { outOfBand, notUndone = [] } = outcome;
  return [
    ...(outOfBand ? ['out-of-band', ...outOfBand, ...(outcome.diff ? ['data'] : [])] : []),
    ...renderResult(device, outcome),
    ...notUndone.map((each) => `Not undone on device ${each.device}: ${each.info}`),
  ];
}

/** Formats the outcome of an action on several devices, with a block for each device that has something to say. */
export function renderNetworkOutcome(action: string, { devices, ...whole }: NetworkOutcome): string[] {
  const blocks = devices.flatMap(({ device, ...outcome }) => {
    if (action === 'commit') {
      const { diff, outOfBand } = outcome;
      const lines = renderOutcome(device, {
        result: 'dry-run',
        ...(diff && { diff }),
        ...(outOfBand && { outOfBand }),
      });
      return lines.length > 0 ? [`device ${device}`, ...lines] : [];
    }
    const lines = renderOutcome(device, outcome);
    if (outcome.fingerprints || lines.length === 0) return lines;
    if (outcome.diff) return [`device ${device}`, ...lines];
    const name =
      action === 'connect'
        ? 'connect-result'
        : outcome.result === 'false' && action === 'fetch-ssh-host-keys'
          ? 'fetch-result'
          : 'sync-result';
    return block(name, [`device ${device}`, ...lines]);
  });
  if (action !== 'commit' || whole.result === 'dry-run') return blocks;
  const { result, info = '', notUndone = [] } = whole;
  return [...blocks, ...renderOutcome('', { result, info, notUndone })];
}

function block(name: string, lines: readonly string[]): string[] {
  return [`${name} {`, ...lines.map((line) => `    ${line}`), '}'];
}

function renderResult(device: string, { result, info, diff = [], fingerprints }: Outcome): string[] {
  if (fingerprints) {
    const keys = fingerprints.flatMap(({ algorithm, md5 }) =>
      block('fingerprint', [`algorithm ${algorithm}`, `value ${md5}`]),
    );
    return block('fetch-result', [`device ${device}`, `result ${result}`, ...keys]);
  }
  switch (result) {
    case 'equal':
      return [];
    case 'different':
      return ['diff', ...diff];
    case 'dry-run':
      return [...diff];
    case 'committed':
      return ['Commit complete.'];
    case 'no-modifications':
      return ['% No modifications to commit.'];
    case 'aborted':
      return [`Aborted: ${info ?? ''}`];
    default:
      return [`result ${result}`, ...(info === undefined ? [] : [`info ${info}`])];
  }
}

export function withoutDevices(outcome: NetworkOutcome): Outcome {
  const own: Outcome & { devices?: unknown } = { ...outcome };
  delete own.devices;
  return own;
}
