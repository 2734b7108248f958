import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { isIPv6 } from 'node:net';
import { LoginThrottle } from '../auth/login-throttle.js';
import { causeOf, UserError, type Warn } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { formatEndpoint, isWildcard } from '../common/network.js';
import { count, listing, quote } from '../common/wording.js';
import { loadCertificate, readCertificate, readPem } from '../http/certificate.js';
import type { Route } from '../http/control/route.js';
import { publishAddress, withdrawAddress } from '../http/lab-address.js';
import { HttpServer, type TlsSettings } from '../http/server.js';
import { NetconfServer } from '../netconf/server.js';
import { traceInto } from '../netconf/trace.js';
import { Simulator } from '../simulator/simulator.js';
import { CommitAttempts } from '../simulator/sync/commit-attempts.js';
import { CallHome } from '../ssh/call-home.js';
import { CallQueue } from '../ssh/call-queue.js';
import type { Fingerprint } from '../ssh/fingerprint.js';
import { type HostKey, HostKeys, withDistinctKey } from '../ssh/host-keys.js';
import { SshServer } from '../ssh/server.js';
import { StateFolder } from '../store/state-folder.js';
import { VTS_ROUTES } from '../vts/control/routes.js';
import { VTS_OUT_OF_BAND } from '../vts/events/out-of-band.js';
import { callHomeAddressOf } from './call-home-address.js';
import { readCheckedModules, writeCheckedModules } from './checked-modules-file.js';
import type { DeviceSpec, FleetOptions } from './device-spec.js';
import { Fleet } from './fleet.js';
import { addLabEvents } from './lab-events.js';
import { deviceSpecsOf } from './lab-file.js';
import { type UserOptions, usersOf } from './lab-users.js';
import { Models } from './models.js';
import { checkPortQuota } from './port-quota.js';

export interface LabOptions extends FleetOptions, UserOptions {
  readonly host: string;
  readonly httpPort: number;
  readonly state: string;
  readonly trace?: string | undefined;
  readonly tlsCert?: string | undefined;
  readonly tlsKey?: string | undefined;
  readonly clientCa?: string | undefined;
  /** Lets labs that start one after another compile equal modules once. */
  readonly models?: Models | undefined;
}

export interface Lab {
  /** The address that it listens on. */
  readonly address: string;
  readonly httpUrl: string;
  /** The names of those who may log in beside the `--user`. */
  readonly otherUsers: readonly string[];
  /** True if this start created every device, and none came from the state folder. */
  readonly isNew: boolean;
  /** Each with the port that it actually listens on. */
  readonly devices: readonly DeviceSpec[];
  /** The host key fingerprints of the only device, or the shared ones if there are several devices. */
  readonly fingerprints: readonly Fingerprint[];
  stop(): Promise<void>;
}

type Cleanup = () => unknown;

const MOST_WARNINGS = 10;

/** Makes the routes that a higher layer adds to the control API. */
type MoreRoutes = (specs: readonly DeviceSpec[]) => readonly Route[];

/** Resolves once every port listens. If it fails, it leaves nothing open. */
export async function startLab(
  options: LabOptions,
  log: Log,
  moreRoutes: MoreRoutes = () => [],
): Promise<Lab> {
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
    return { ...(await assemble(options, log, moreRoutes, (cleanup) => cleanups.push(cleanup))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function assemble(
  options: LabOptions,
  log: Log,
  moreRoutes: MoreRoutes,
  defer: (cleanup: Cleanup) => void,
): Promise<Omit<Lab, 'stop'>> {
  const warn = firstWarnings(log);
  const address = await resolveHost(options);
  const tls = readTlsFiles(options, warn);
  const specs = deviceSpecsOf(options, warn);
  const calledHosts = specs.flatMap(({ callHome }) =>
    callHome === undefined ? [] : callHomeAddressOf(callHome).host,
  );
  const users = usersOf(options, address, warn, calledHosts);
  checkPortQuota(specs, options, warn);
  if (users.others.length === 0 && specs.some(({ nacm }) => nacm)) {
    warn('--nacm restricts nobody without --users, because the --user is the recovery user');
  }
  const tracer = options.trace === undefined ? undefined : traceInto(options.trace, log);

  const folder = new StateFolder(options.state);
  const checked = readCheckedModules(folder);
  const fleet = await Fleet.open(
    specs,
    options.models ??
      new Models(
        () => firstWarnings(log),
        (warning) => log.warn({}, warning),
        checked,
      ),
    folder,
    log,
    new Map(users.others.map(({ name, groups }) => [name, groups])),
  );

  defer(() => fleet.close());
  const kept = fleet.members.filter(({ isNew }) => !isNew).length;
  if (kept > 0 && (options.config !== undefined || options.empty)) {
    const ignored = `--${options.empty ? 'empty' : 'config'} is ignored`;
    warn(
      kept === specs.length
        ? `${ignored}: it applies to a new state only, and ${folder.path} is not new`
        : `${ignored} for the ${count(kept, 'device')} that ${folder.path} holds already`,
    );
  }

  const hostKeys = await HostKeys.load(folder);
  const own = await loadCertificate(folder, options.host);
  const throttle = new LoginThrottle();
  const attempts = new CommitAttempts();
  const calls = new CallQueue(log);
  const served = fleet.members.map(({ spec, device, table }) => {
    const simulator = new Simulator(device, VTS_OUT_OF_BAND, { table, attempts, log });
    const netconf = new NetconfServer(simulator, log, tracer);
    const client = spec.callHome === undefined ? undefined : callHomeAddressOf(spec.callHome);
    const ownKeys = (keys: HostKey[]): HostKey[] =>
      client && specs.length > 1 ? withDistinctKey(keys, device.name) : keys;
    const ssh = new SshServer(netconf, ownKeys(hostKeys.of(device.name)), users, throttle, log);
    const callHome = client && new CallHome(client, ssh, calls);
    addLabEvents(netconf, ssh, () => hostKeys.renew(device.name).then(ownKeys));
    defer(() => simulator.stop());
    defer(() => ssh.stop());
    defer(() => netconf.stop());
    return { spec, netconf, ssh, callHome, port: spec.port };
  });
  const lost = served.flatMap(({ spec, netconf }) =>
    netconf.simulator.lostInjections.map((what) => `${what} (${spec.name})`),
  );
  if (lost.length > 0) {
    log.warn(
      {},
      `faults and random changes do not survive a restart, so these are off now: ${listing(lost)}`,
    );
  }
  const listenFor = async (devices: typeof served): Promise<void> => {
    for (const device of devices) {
      const option = options.lab === undefined ? '--port' : `port for ${device.spec.name}`;
      device.port = await device.ssh.listen(address, device.spec.port, option);
    }
  };

  const token = randomBytes(32).toString('base64url');
  const routes = [...VTS_ROUTES, ...moreRoutes(specs)];
  const http = new HttpServer(served, routes, { users, token, throttle, log }, { ...tls, own });
  // Fixed ports are bound first, or the system could assign one of them to a listener that asks for any free
  // port.
  await listenFor(served.filter(({ spec }) => spec.port !== 0));
  const httpPort = await http.listen(address, options.httpPort);
  defer(() => http.stop());
  await listenFor(served.filter(({ spec }) => spec.port === 0));
  const loopback = isIPv6(address) ? '::1' : '127.0.0.1';
  const httpUrl = `https://${formatEndpoint(isWildcard(address) ? loopback : address, httpPort)}`;
  publishAddress(folder, { url: httpUrl, token });
  defer(() => withdrawAddress(folder));

  writeCheckedModules(folder, checked, log);
  fleet.markServed();
  for (const { callHome } of served) callHome?.start();
  defer(() => {
    calls.stop();
    for (const { callHome } of served) callHome?.stop();
  });
  const [only, second] = specs;
  return {
    address,
    httpUrl,
    otherUsers: users.others.map(({ name }) => name),
    isNew: kept === 0,
    devices: served.map(({ spec, port }) => ({ ...spec, port })),
    fingerprints: (only && !second ? hostKeys.of(only.name) : hostKeys.shared).map((key) => key.fingerprint),
  };
}

/**
 * Logs only the first few warnings. A vendor's modules can give thousands, which would bury the output of
 * `serve`.
 */
function firstWarnings(log: Log): Warn {
  let seen = 0;
  return (warning) => {
    if (++seen <= MOST_WARNINGS) log.warn({}, warning);
    else if (seen === MOST_WARNINGS + 1) {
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

async function resolveHost({ host }: LabOptions): Promise<string> {
  const { address } = await lookup(host, { verbatim: false }).catch(() => {
    throw new UserError(`--host ${quote(host)} is neither an address nor a name that resolves`);
  });
  return address;
}
