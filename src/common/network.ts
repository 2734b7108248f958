import { BlockList, isIPv6, type Server } from 'node:net';
import { causeOf, errorCode, UserError } from './errors.js';
import type { Log } from './log.js';
import { probeOpenFiles, remedyForOpenFiles } from './open-files.js';

const LOG_INTERVAL_MILLISECONDS = 10_000;

/** Our default ports are also those of NSO's own servers. */
const NSO_SERVERS: Readonly<Record<number, string>> = { 2022: 'NETCONF', 8888: 'HTTPS' };

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export interface HostAndPort {
  readonly host: string;
  readonly port: number;
}

export function isLoopback(address: string): boolean {
  return LOOPBACK.check(address, isIPv6(address) ? 'ipv6' : 'ipv4');
}

export function isWildcard(address: string): boolean {
  return /^[0.:]+$/.test(address);
}

export function formatEndpoint(address: string, port: number): string {
  return `${isIPv6(address) ? `[${address}]` : address}:${port}`;
}

/** Strips the `::ffff:` with which a dual-stack listener reports an IPv4 peer. */
export function peerAddress(address: string | undefined): string {
  return address?.replace(/^::ffff:(?=.*\.)/, '') ?? '0.0.0.0';
}

/**
 * Resolves to the bound port, which the system picks if `port` is 0. `option` is the flag to suggest on
 * failure.
 */
export function listen(server: Server, address: string, port: number, option: string): Promise<number> {
  return new Promise((resolve, reject) => {
    const refuse = (error: Error): void => {
      const remedy = remedyForOpenFiles(error) ?? remedyForListening(error, port, option);
      reject(
        new UserError(`cannot listen on ${formatEndpoint(address, port)}: ${causeOf(error)}; ${remedy}`),
      );
    };
    server.once('error', refuse).listen(port, address, () => {
      server.off('error', refuse);
      const bound = server.address();
      resolve(typeof bound === 'object' && bound ? bound.port : port);
    });
  });
}

function remedyForListening(error: Error, port: number, option: string): string {
  const code = errorCode(error);
  if (code === 'EADDRNOTAVAIL') return 'choose another --host';
  const server = code === 'EADDRINUSE' ? NSO_SERVERS[port] : undefined;
  if (server === undefined) return `choose another ${option}`;
  const holder = `another vts-sim or a local NSO may hold it, since NSO's own ${server} server has this port by default`;
  return `${holder}; choose another ${option}, such as ${port + 10_000}`;
}

/** All listeners run out of file descriptors at the same time, so they share one rate-limited log message. */
const lastLogged = new WeakMap<Log, number>();

/** Logs why a server that listens cannot accept. */
export function watchAccepts(server: Server, log: Log): void {
  const logIfOutOfFiles = (error: unknown): boolean => {
    const remedy = remedyForOpenFiles(error);
    if (remedy === undefined) return false;
    if (performance.now() - (lastLogged.get(log) ?? -Infinity) > LOG_INTERVAL_MILLISECONDS) {
      lastLogged.set(log, performance.now());
      log.error({}, `cannot accept more connections: ${causeOf(error)}; ${remedy}`);
    }
    return true;
  };
  // With no file descriptor left, libuv drops new connections silently. So check after each accepted
  // connection.
  server.prependListener('connection', () => logIfOutOfFiles(probeOpenFiles()));
  server.on('error', (error) => {
    if (server.listening && !logIfOutOfFiles(error)) {
      log.error({ cause: causeOf(error) }, 'cannot accept a connection');
    }
  });
}
