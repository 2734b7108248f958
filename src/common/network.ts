import { BlockList, isIPv6, type Server } from 'node:net';
import { causeOf, errorCode, UserError } from './errors.js';
import type { Log } from './log.js';
import { probeOpenFiles, remedyForOpenFiles } from './open-files.js';

const COMPLAINT_INTERVAL_MILLISECONDS = 10_000;

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export function isLoopback(address: string): boolean {
  return LOOPBACK.check(address, isIPv6(address) ? 'ipv6' : 'ipv4');
}

export function isWildcard(address: string): boolean {
  return /^[0.:]+$/.test(address);
}

export function formatEndpoint(address: string, port: number): string {
  return `${isIPv6(address) ? `[${address}]` : address}:${port}`;
}

/** An IPv4 peer of a dual-stack listener comes as an IPv6 address. */
export function peerAddress(address: string | undefined): string {
  return address?.replace(/^::ffff:(?=.*\.)/, '') ?? '0.0.0.0';
}

/** Gives the port, which the system picks if it is 0. `option` is how the user can choose another. */
export function listen(server: Server, address: string, port: number, option: string): Promise<number> {
  return new Promise((resolve, reject) => {
    const refuse = (error: Error): void => {
      const remedy =
        remedyForOpenFiles(error) ??
        `choose another ${errorCode(error) === 'EADDRNOTAVAIL' ? '--host' : option}`;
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

/** All the ports of a lab run out of files together, and one complaint does for them all. */
const lastComplaints = new WeakMap<Log, number>();

/** Logs why a server that listens cannot accept. */
export function watchAccepts(server: Server, log: Log): void {
  const complainOfFiles = (error: unknown): boolean => {
    const remedy = remedyForOpenFiles(error);
    if (remedy === undefined) return false;
    if (performance.now() - (lastComplaints.get(log) ?? -Infinity) > COMPLAINT_INTERVAL_MILLISECONDS) {
      lastComplaints.set(log, performance.now());
      log.error({}, `cannot accept more connections: ${causeOf(error)}; ${remedy}`);
    }
    return true;
  };
  // Out of files, libuv drops new connections without a word, so the one that takes the last file has to tell.
  server.prependListener('connection', () => complainOfFiles(probeOpenFiles()));
  server.on('error', (error) => {
    if (server.listening && !complainOfFiles(error)) {
      log.error({ cause: causeOf(error) }, 'cannot accept a connection');
    }
  });
}
