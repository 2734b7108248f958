// The library: a lab for other people's test suites. Its types are written out, so that they need no others.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { required } from './common/errors.js';
import type { Log } from './common/log.js';
import { ControlClient } from './http/control/client.js';
import type { FaultsReport, HistoryReport, WriteReport } from './http/control/documents.js';
import { CERTIFICATE_FILE } from './http/lab-address.js';
import { DEFAULTS } from './lab/defaults.js';
import { startLab as start } from './lab/lab.js';
import { StateFolder } from './store/state-folder.js';

/** As for `vts-sim serve`, except that the ports are free ones. */
export interface LabOptions {
  readonly host?: string;
  readonly port?: number;
  readonly httpPort?: number;
  readonly user?: string;
  readonly password?: string;
  /** By default a temporary folder, which `stop` removes. */
  readonly state?: string;
  readonly devices?: number;
  readonly config?: string;
  readonly empty?: boolean;
  readonly yang?: readonly string[];
  readonly yangPath?: readonly string[];
  readonly ned?: string;
  readonly transactionMode?:
    'lock-reset-candidate' | 'lock-candidate' | 'running-only' | 'startup' | 'start-trans-running';
  readonly autoConfig?: boolean;
}

export interface Lab {
  readonly host: string;
  readonly user: string;
  readonly password: string;
  readonly httpUrl: string;
  /** The certificate of `httpUrl`, in PEM. */
  readonly certificate: string;
  readonly devices: readonly [Device, ...Device[]];
  /** Leaves no handle open. It may be called again. */
  stop(): Promise<void>;
}

/** A refusal rejects with an `Error` that says why. */
export interface Device {
  readonly name: string;
  /** Its NETCONF port. */
  readonly port: number;
  /** Gives undefined if running has not changed. */
  inject(
    event: string,
    parameters?: Readonly<Record<string, string | number | boolean>>,
  ): Promise<Change | undefined>;
  addFault(kind: string, parameters?: Readonly<Record<string, string | number | boolean>>): Promise<void>;
  clearFaults(): Promise<void>;
  /** Newest first. */
  history(options?: { readonly limit?: number }): Promise<Change[]>;
}

export interface Change {
  readonly number: number;
  /** The transaction id. */
  readonly id: string;
  /** In ISO 8601. */
  readonly time: string;
  readonly user: string;
  /** Where it came from: `netconf`, `rest`, `gui`, `vmm`, `control` or `system`. */
  readonly source: string;
  /** The same as `source`. */
  readonly door: string;
  readonly address: string | null;
  /** The operation or event. */
  readonly action: string;
  /** As NSO's `compare-config` would show it. */
  readonly diff: string;
  readonly truncated: boolean;
}

const ignore = (): void => undefined;
const SILENT: Log = { debug: ignore, info: ignore, warn: ignore, error: ignore };

/** Resolves once every port listens. If it rejects, it leaves nothing open. */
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
  const lab = await start({ ...options, host, port, httpPort, user, password, state }, SILENT).catch(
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

function deviceOf({ name, port }: { name: string; port: number }, control: ControlClient): Device {
  return {
    name,
    port,
    inject: async (event, parameters = {}) =>
      (await control.post<WriteReport>(`/events/${encodeURIComponent(event)}`, parameters)).change ??
      undefined,
    addFault: async (kind, parameters = {}) =>
      void (await control.post<FaultsReport>(`/faults/${encodeURIComponent(kind)}`, parameters)),
    clearFaults: async () => void (await control.delete<FaultsReport>('/faults')),
    history: async ({ limit } = {}) => (await control.get<HistoryReport>('/history', { limit })).changes,
  };
}
