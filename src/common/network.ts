import { BlockList, isIPv6, type Server } from 'node:net';
import { causeOf, errorCode, UserError } from './errors.js';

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
      const remedy = errorCode(error) === 'EADDRNOTAVAIL' ? '--host' : option;
      reject(
        new UserError(
          `cannot listen on ${formatEndpoint(address, port)}: ${causeOf(error)}; choose another ${remedy}`,
        ),
      );
    };
    server.once('error', refuse).listen(port, address, () => {
      server.off('error', refuse);
      const bound = server.address();
      resolve(typeof bound === 'object' && bound ? bound.port : port);
    });
  });
}
