// The public library, which runs a lab inside another program's tests. Its types are spelled out here so that
// the published declarations do not depend on internal ones.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { required } from './common/errors.js';
import type { Log } from './common/log.js';
import { readTextFile } from './common/text-file.js';
import { ControlClient } from './http/control/client.js';
import type { FaultsReport, HistoryReport, WriteReport } from './http/control/documents.js';
import { CERTIFICATE_FILE } from './http/lab-address.js';
import { DEFAULTS } from './lab/defaults.js';
import { serveLab } from './serve-lab.js';
import { StateFolder } from './store/state-folder.js';

/**
 * The options of {@link startLab}. Each means the same as the flag of `vts-sim serve`, except that the ports
 * default to free ones.
 */
export interface LabOptions {
  readonly host?: string;
  readonly port?: number;
  readonly httpPort?: number;
  /** The `HOST:PORT` of a NETCONF client that each device also connects to, and serves SSH for (RFC 8071). */
  readonly callHome?: string;
  readonly user?: string;
  readonly password?: string;
  /** A YAML file of more users, who may log in beside `user`. */
  readonly users?: string;
  /** The state folder. The default is a temporary folder, which {@link Lab.stop} removes. */
  readonly state?: string;
  /** How many devices to start. The default is one. */
  readonly devices?: number;
  /** A file of XML, JSON, YAML or NSO's CLI text to start a new state with, in place of the demo fabric. */
  readonly config?: string;
  /** Starts a new state with no configuration. */
  readonly empty?: boolean;
  /** YANG files or folders to serve in place of the VTS modules. */
  readonly yang?: readonly string[];
  /** Folders that only supply imports. */
  readonly yangPath?: readonly string[];
  /** A NETCONF NED, as a folder or .tar.gz, to serve in place of the VTS modules. */
  readonly ned?: string;
  /** A saved hello or YANG library, which picks the modules, revisions and features to serve. */
  readonly capabilities?: string;
  /** Names of modules to leave out. `*` stands for any text. */
  readonly exclude?: readonly string[];
  /** Takes modules and data that break the rules of YANG, as vendors ship them. */
  readonly lenient?: boolean;
  /** Which of NSO's transaction modes the device's capabilities lead to. */
  readonly transactionMode?:
    | 'lock-reset-candidate'
    | 'lock-candidate'
    | 'running-only'
    | 'startup'
    | 'candidate-startup'
    | 'start-trans-running';
  /** Lets VTS add its own configuration to NETCONF commits too, as it does over REST. */
  readonly autoConfig?: boolean;
  /** The names of event streams to have besides `NETCONF`. */
  readonly stream?: readonly string[];
  /** Serves the NMDA datastores, dynamic subscriptions and YANG-Push. */
  readonly nmda?: boolean;
  /** Controls what the `users` may read, write and call (RFC 8341). */
  readonly nacm?: boolean;
}

/** A running lab: one or more simulated devices, which share their users and an HTTPS port. */
export interface Lab {
  readonly host: string;
  readonly user: string;
  readonly password: string;
  /** The base URL of the console, the REST API and the control API. */
  readonly httpUrl: string;
  /** The certificate of `httpUrl`, in PEM. */
  readonly certificate: string;
  readonly devices: readonly [Device, ...Device[]];
  /** Stops every device and closes all ports and files. It is safe to call more than once. */
  stop(): Promise<void>;
}

/** One simulated NETCONF device of a {@link Lab}. */
export interface Device {
  readonly name: string;
  /** Its NETCONF port. */
  readonly port: number;
  /**
   * Injects an event, as `vts-sim inject` does.
   *
   * @returns The change of running, or undefined if the event changed no configuration.
   * @throws An `Error` that says why, if the event or a parameter is unknown, or the device refuses the
   * change.
   * @example
   * await device.inject('site-created', { name: 'north' });
   */
  inject(
    event: string,
    parameters?: Readonly<Record<string, string | number | boolean>>,
  ): Promise<Change | undefined>;
  /**
   * Switches a fault on, as `vts-sim fault add` does.
   *
   * @throws An `Error` that says why, if the kind or a parameter is invalid.
   * @example
   * await device.addFault('delay', { ms: 500, rpc: 'commit' });
   */
  addFault(kind: string, parameters?: Readonly<Record<string, string | number | boolean>>): Promise<void>;
  /** Switches all faults off, and releases the requests and locks that they hold. */
  clearFaults(): Promise<void>;
  /**
   * Lists the changes of running, newest first.
   *
   * @throws An `Error` if `limit` is invalid, or the lab has stopped.
   */
  history(options?: { readonly limit?: number }): Promise<Change[]>;
}

/** One committed change of running, as `vts-sim history` lists it. */
export interface Change {
  /** Its position in the history, counted from 1. */
  readonly number: number;
  /** The transaction id. */
  readonly id: string;
  /** In ISO 8601. */
  readonly time: string;
  readonly user: string;
  /** Where it came from: `netconf`, `rest`, `gui`, `vmm`, `control` or `system`. */
  readonly source: string;
  /** An older name for `source`, with the same value. */
  readonly door: string;
  /** The client's IP address, or null if there is none. */
  readonly address: string | null;
  /** The NETCONF operation or the event that made the change. */
  readonly action: string;
  /** What changed, in the format of NSO's `compare-config`. */
  readonly diff: string;
  /** Whether `diff` was cut short because the change is large. */
  readonly truncated: boolean;
}

const ignore = (): void => undefined;
const SILENT: Log = { debug: ignore, info: ignore, warn: ignore, error: ignore };

/**
 * Starts a lab in this process, and resolves once every port listens.
 *
 * @throws An `Error` that says why, for example if a port is taken or a module or the configuration is
 * invalid. Nothing is left open then.
 * @example
 * const lab = await startLab();
 * const [device] = lab.devices;
 * // Connect a NETCONF client to lab.host and device.port, as lab.user with lab.password.
 * await device.inject('site-created');
 * await lab.stop();
 */
export async function startLab(options: LabOptions = {}): Promise<Lab> {
  const {
    host = DEFAULTS.host,
    port = 0,
    httpPort = 0,
    user = DEFAULTS.user,
    password = DEFAULTS.password,
  } = options;
  const state = options.state ?? mkdtempSync(join(tmpdir(), 'vts-sim-'));
  const tidy = (): void =>
    options.state === undefined ? rmSync(state, { recursive: true, force: true }) : undefined;
  const lab = await serveLab({ ...options, host, port, httpPort, user, password, state }, SILENT).catch(
    (error: unknown) => {
      tidy();
      throw error;
    },
  );
  const folder = new StateFolder(state);
  const [first, ...others] = lab.devices.map((each) =>
    deviceOf(each, ControlClient.local(folder, each.name)),
  );
  let stopped: Promise<void> | undefined;
  return {
    host,
    user,
    password,
    httpUrl: lab.httpUrl,
    certificate: readFileSync(folder.pathOf(CERTIFICATE_FILE), 'utf8'),
    devices: [required(first, 'a device'), ...others],
    stop: () => (stopped ??= lab.stop().then(tidy)),
  };
}

/** The lab never opens a file for a client, so `file` is read here and sent as `content`. */
function withContent(parameters: Readonly<Record<string, string | number | boolean>>): typeof parameters {
  const { file, content } = parameters;
  if (typeof file !== 'string' || content !== undefined) return parameters;
  return { ...parameters, content: readTextFile(file, ignore) };
}

function deviceOf({ name, port }: { name: string; port: number }, control: ControlClient): Device {
  return {
    name,
    port,
    inject: async (event, parameters = {}) =>
      (await control.post<WriteReport>(`/events/${encodeURIComponent(event)}`, withContent(parameters)))
        .change ?? undefined,
    addFault: async (kind, parameters = {}) =>
      void (await control.post<FaultsReport>(`/faults/${encodeURIComponent(kind)}`, parameters)),
    clearFaults: async () => void (await control.delete<FaultsReport>('/faults')),
    history: async ({ limit } = {}) => (await control.get<HistoryReport>('/history', { limit })).changes,
  };
}
