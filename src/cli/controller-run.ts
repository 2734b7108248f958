import type { Command } from 'commander';
import { required, UserError } from '../common/errors.js';
import { readSource } from '../common/text-file.js';
import { count, unknownName } from '../common/wording.js';
import { atOnce } from '../common/work.js';
import { type ActionName, COMMIT_FLAGS, type CommitFlag } from '../controller/action.js';
import { devicesIn } from '../controller/cdb.js';
import { CommitFile } from '../controller/commit/commit-file.js';
import type { OnProgress } from '../controller/in-parallel.js';
import { Network, type NetworkSettings } from '../controller/network.js';
import {
  isNegative,
  type NetworkOutcome,
  renderNetworkOutcome,
  renderOutcome,
  withoutDevices,
} from '../controller/outcome.js';
import { writeBraces } from '../data/encoding/write-braces.js';
import { JsonWriter } from '../data/encoding/write-json.js';
import { EMPTY } from '../data/tree/tree.js';
import type { StatusReport } from '../http/control/documents.js';
import { hasOwnModules, type ModuleOptions } from '../lab/defaults.js';
import { schemaSourcesOf } from '../lab/device-model.js';
import { VTS_FILE_DIALECT } from '../vts/dialect.js';
import { connect, type ControlOptions } from './connection.js';
import { ANSWER_IS_NO, COULD_NOT_RUN } from './exit-status.js';
import { print, printJson, warn } from './output.js';
import { Progress, QUIET_MILLISECONDS } from './progress.js';
import { endpointOf, type RemoteOptions } from './remote.js';

interface Options extends RemoteOptions, ModuleOptions {
  readonly cdb: string;
  readonly device: string;
  readonly all?: boolean;
  readonly parallel?: number;
  readonly validate?: boolean;
  readonly lockRetries?: number;
  readonly lockRetryInterval?: number;
  readonly dryRun?: boolean;
  readonly outOfSyncCheck?: boolean;
  readonly overwrite?: boolean;
  readonly confirmNetworkState?: boolean;
  readonly secrets?: boolean;
}

export async function runAction(name: ActionName, command: Command): Promise<void> {
  const options = command.opts<Options>();
  const isGiven = (key: string): boolean => command.getOptionValueSource(key) !== 'default';
  const file =
    name === 'commit'
      ? new CommitFile({ ...readSource(command.args[0] ?? '', warn), dialect: VTS_FILE_DIALECT }, warn)
      : undefined;
  const named = file?.devices ?? [];
  const followsFile = named.length > 0 && (options.all === true || !isGiven('device'));
  const chosen = chosenDevices(command);
  const devices = followsFile ? knownDevices(named, options.cdb) : (file?.devicesAmong(chosen) ?? chosen);
  const isNetwork = options.all === true || devices.length > 1;
  if (isNetwork && ['host', 'port'].some((key) => command.getOptionValueSource(key) === 'cli')) {
    throw new UserError(
      '--host and --port are for one device; several are reached at their remembered addresses',
    );
  }
  const given = endpointOf(options);
  const network = networkOf(options, (_, remembered = given) => ({
    ...given,
    host: isGiven('host') && !isNetwork ? given.host : remembered.host,
    port: isGiven('port') && !isNetwork ? given.port : remembered.port,
  }));
  const outcome = await withProgress(isNetwork, (onProgress) => {
    if (name === 'commit') {
      return network.commit(required(file, 'a file'), flagsOf(options), devices, onProgress);
    }
    return network.perform(
      name === 'partial-sync-from' ? { name, paths: command.args } : { name },
      devices,
      onProgress,
    );
  });
  setExitCode(outcome);
  const [device = options.device] = devices;
  if (options.json) printJson(isNetwork ? outcome : { device, ...withoutDevices(outcome) });
  else print(isNetwork ? renderNetworkOutcome(name, outcome) : renderOutcome(device, outcome));
}

export async function runOnboard(command: Command): Promise<void> {
  const options = command.opts<Options & ControlOptions>();
  const lab = connect(options);
  const ports = new Map(
    (await lab.get<StatusReport>('/status')).devices.map(({ name, port }) => [name, port]),
  );
  const login = endpointOf(options);
  const network = networkOf(options, (device) => ({
    ...login,
    host: lab.host,
    port: required(ports.get(device), 'a port'),
  }));
  const outcome = await withProgress(ports.size > 1, (onProgress) =>
    network.onboard([...ports.keys()], onProgress),
  );
  setExitCode(outcome);
  if (options.json) return printJson(outcome);
  const failed = outcome.devices.filter(isNegative);
  print([
    ...renderNetworkOutcome('sync-from', { ...outcome, devices: failed }),
    `Onboarded ${failed.length > 0 ? `${ports.size - failed.length} of ` : ''}${count(ports.size, 'device')}.`,
  ]);
}

export function runShow(command: Command): void {
  const options = command.opts<Options>();
  const network = networkOf(options, () => endpointOf(options));
  const secrets = options.secrets ? 'unmasked' : 'masked';
  const copies: object[] = [];
  for (const device of knownDevices(chosenDevices(command), options.cdb)) {
    const copy = network.copyOf(device);
    if (options.all && !copy.exists) {
      warn(`the controller has no copy of ${device} yet; run sync-from`);
      continue;
    }
    const { schema, tree } = copy;
    if (options.json) {
      copies.push({
        device,
        config: atOnce(new JsonWriter(schema.modules, secrets).branch(schema.root, tree)),
      });
      continue;
    }
    // The copy is written as a diff from nothing, without the column of `+` and the notes on order.
    const lines = [...writeBraces(copy.diff(EMPTY, tree), secrets)]
      .map((line) => line.slice(1))
      .filter((line) => !/^ *# /.test(line));
    print(options.all ? [`device ${device} {`, ...lines.map((line) => `    ${line}`), '}'] : lines);
  }
  if (options.json) printJson(options.all ? { devices: copies } : copies[0]);
}

function chosenDevices(command: Command): string[] {
  const { all, cdb, device } = command.opts<Options>();
  if (!all) return [device];
  if (command.getOptionValueSource('device') === 'cli') {
    throw new UserError('give --device or --all, not both');
  }
  return allDevices(cdb);
}

function allDevices(cdb: string): string[] {
  const devices = devicesIn(cdb);
  if (devices.length > 0) return devices;
  throw new UserError(`the controller has no devices in ${cdb}; run vts-sim controller onboard`);
}

function knownDevices(names: string[], cdb: string): string[] {
  const known = new Set(allDevices(cdb));
  const unknown = names.find((name) => !known.has(name));
  if (unknown !== undefined) throw new UserError(unknownName('device', unknown, [...known]));
  return names;
}

function flagsOf(options: Options): CommitFlag[] {
  const isGiven = {
    'dry-run': options.dryRun,
    'no-out-of-sync-check': !options.outOfSyncCheck,
    'no-overwrite': !options.overwrite,
    'confirm-network-state': options.confirmNetworkState,
  };
  return COMMIT_FLAGS.filter((flag) => isGiven[flag]);
}

function networkOf(options: Options, reach: NetworkSettings['endpointOf']): Network {
  const { cdb, parallel, validate = true, lockRetries = 0, lockRetryInterval = 0 } = options;
  const sources = hasOwnModules(options) ? schemaSourcesOf(options, warn) : undefined;
  const retries = { count: lockRetries, interval: Math.round(lockRetryInterval * 1000) };
  return new Network(
    { cdb, parallel, validate, lockRetries: retries, ned: sources, endpointOf: reach },
    warn,
  );
}

/** Shows a bar for each step of the work. */
async function withProgress<T>(isShown: boolean, work: (onProgress: OnProgress) => Promise<T>): Promise<T> {
  const progress = new Progress('devices done', QUIET_MILLISECONDS);
  try {
    return await work((done, total, step = 'done') => {
      if (isShown) progress.show(done, total, `devices ${step}`);
    });
  } finally {
    progress.stop();
  }
}

function setExitCode({ devices }: NetworkOutcome): void {
  if (devices.some(({ unreachable }) => unreachable)) process.exitCode = COULD_NOT_RUN;
  else if (devices.some(isNegative)) process.exitCode = ANSWER_IS_NO;
}
