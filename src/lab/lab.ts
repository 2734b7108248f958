import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { isIPv6 } from 'node:net';
import type { Login } from '../common/credentials.js';
import { causeOf, UserError, type Warn } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { LoginThrottle } from '../common/login-throttle.js';
import { formatEndpoint, isLoopback, isWildcard } from '../common/network.js';
import { quote } from '../common/wording.js';
import { Device } from '../device/device.js';
import { loadCertificate, readCertificate, readPem } from '../http/certificate.js';
import { publishAddress, withdrawAddress } from '../http/lab-address.js';
import { HttpServer, type TlsSettings } from '../http/server.js';
import { NetconfServer } from '../netconf/server.js';
import { traceInto } from '../netconf/trace.js';
import { readAuthorizedKeys } from '../ssh/authorized-keys.js';
import type { Fingerprint } from '../ssh/fingerprint.js';
import { loadHostKeys, renewHostKeys } from '../ssh/host-keys.js';
import { SshServer } from '../ssh/server.js';
import { Database } from '../store/database.js';
import { Misfit } from '../store/decode-diff.js';
import { Journal, type StoredDevice } from '../store/journal.js';
import { StateFolder } from '../store/state-folder.js';
import { DEFAULTS } from './defaults.js';
import { firstConfiguration, loadDeviceModel, type ModelOptions } from './device-model.js';
import { addLabEvents } from './lab-events.js';

export interface LabOptions extends ModelOptions, Login {
  readonly host: string;
  readonly port: number;
  readonly httpPort: number;
  readonly state: string;
  readonly authorizedKeys?: string | undefined;
  readonly trace?: string | undefined;
  readonly tlsCert?: string | undefined;
  readonly tlsKey?: string | undefined;
  readonly clientCa?: string | undefined;
}

export interface Lab {
  /** The address that it listens on. */
  readonly address: string;
  readonly httpUrl: string;
  /** Whether this start made the state. */
  readonly isNew: boolean;
  readonly devices: readonly { readonly name: string; readonly port: number }[];
  readonly fingerprints: readonly Fingerprint[];
  stop(): Promise<void>;
}

type Cleanup = () => unknown;

const MOST_WARNINGS = 10;

/** Resolves once every port listens. If it fails, it leaves nothing open. */
export async function startLab(options: LabOptions, log: Log): Promise<Lab> {
  const cleanups: Cleanup[] = [];
  const stop = async (): Promise<void> => {
    for (const cleanup of cleanups.splice(0).reverse()) {
      try {
        await cleanup();
      } catch (error) {
        log.warn({ cause: causeOf(error) }, 'a step of the shutdown failed');
      }
    }
  };
  try {
    return { ...(await wire(options, log, (cleanup) => cleanups.push(cleanup))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function wire(
  options: LabOptions,
  log: Log,
  defer: (cleanup: Cleanup) => void,
): Promise<Omit<Lab, 'stop'>> {
  const warn = firstWarnings(log);
  const address = await resolveHost(options);
  const login = { user: options.user, password: options.password };
  const authorizedKeys =
    options.authorizedKeys === undefined ? [] : readAuthorizedKeys(options.authorizedKeys, warn);
  const tls = readTlsFiles(options, warn);
  const model = loadDeviceModel(options, warn);
  const { schema } = model;
  const tracer = options.trace === undefined ? undefined : traceInto(options.trace, log);

  const folder = new StateFolder(options.state);
  const database = Database.open(folder);

  const journal = new Journal(database, DEFAULTS.device, schema);
  const stored = loadStored(journal, database, folder);
  defer(() => database.close());
  if (stored && (options.config !== undefined || options.empty)) {
    log.warn(
      {},
      `--${options.empty ? 'empty' : 'config'} is ignored: it applies to a new state only, and ${folder.path} is not new`,
    );
  }
  const parts = { ...model, name: DEFAULTS.device, journal, log };
  const device = stored
    ? new Device(parts, stored)
    : Device.create(parts, firstConfiguration(options, schema, firstWarnings(log)));
  let isReady = false;
  // A state that never served stays new, so that the next attempt can still choose its configuration.
  defer(async () => {
    await device.stop();
    if (isReady) journal.compact(device.running.head.number, device.running.tree);
    else if (!stored) journal.erase();
  });

  const hostKeys = loadHostKeys(folder);
  const own = await loadCertificate(folder, options.host);
  const throttle = new LoginThrottle();
  const netconf = new NetconfServer(device, log, tracer);
  const ssh = new SshServer(netconf, hostKeys, { ...login, authorizedKeys }, throttle, log);
  addLabEvents(netconf, ssh, () => renewHostKeys(folder));
  const port = await ssh.listen(address, options.port);
  defer(() => ssh.stop());
  defer(() => netconf.stop());

  const token = randomBytes(32).toString('base64url');
  const http = new HttpServer([{ netconf, port }], { login, token, throttle, log }, { ...tls, own });
  const httpPort = await http.listen(address, options.httpPort);
  defer(() => http.stop());
  const loopback = isIPv6(address) ? '::1' : '127.0.0.1';
  const httpUrl = `https://${formatEndpoint(isWildcard(address) ? loopback : address, httpPort)}`;
  publishAddress(folder, { url: httpUrl, token });
  defer(() => withdrawAddress(folder));

  isReady = true;
  return {
    address,
    httpUrl,
    isNew: !stored,
    devices: [{ name: device.name, port }],
    fingerprints: hostKeys.map((key) => key.fingerprint),
  };
}

/** A vendor's modules can give thousands, which would bury what `serve` has to say. */
function firstWarnings(log: Log): Warn {
  let count = 0;
  return (warning) => {
    if (++count <= MOST_WARNINGS) log.warn({}, warning);
    else if (count === MOST_WARNINGS + 1) {
      log.warn({}, 'there are more warnings; vts-sim validate shows them all');
    }
  };
}

function readTlsFiles({ tlsCert, tlsKey, clientCa }: LabOptions, warn: Warn): Omit<TlsSettings, 'own'> {
  if (tlsCert === undefined && tlsKey !== undefined) throw new UserError('--tls-key needs --tls-cert');
  return {
    given: tlsCert === undefined ? undefined : readCertificate(tlsCert, tlsKey ?? tlsCert, warn),
    clientCa: clientCa === undefined ? undefined : readPem(clientCa, warn),
  };
}

async function resolveHost({ host, password }: LabOptions): Promise<string> {
  const { address } = await lookup(host, { verbatim: false }).catch(() => {
    throw new UserError(`--host ${quote(host)} is neither an address nor a name that resolves`);
  });
  if (!isLoopback(address) && password === DEFAULTS.password) {
    throw new UserError(
      `--host ${host} is not loopback, so it needs a password of your own: give --password or VTS_SIM_PASSWORD`,
    );
  }
  return address;
}

function loadStored(journal: Journal, database: Database, folder: StateFolder): StoredDevice | undefined {
  try {
    return journal.load();
  } catch (error) {
    database.abandon();
    if (!(error instanceof Misfit)) {
      throw new UserError(`the state ${folder.path} cannot be read: ${causeOf(error)}`);
    }
    const remedy = 'serve it with the modules that it was made with, or choose another --state';
    throw new UserError(
      `the state ${folder.path} does not fit the loaded modules: ${error.message}; ${remedy}`,
    );
  }
}
