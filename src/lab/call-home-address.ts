import { isIP, isIPv6 } from 'node:net';
import { UserError } from '../common/errors.js';
import { type HostAndPort, isWildcard } from '../common/network.js';
import { quote } from '../common/wording.js';
import { LAST_PORT } from './device-spec.js';

/** RFC 8071 section 6. */
const DEFAULT_PORT = 4334;
const ADDRESS = /^(?:\[(?<ipv6>[^\]]+)\]|(?<name>[\w.-]+))(?::(?<port>\d+))?$/;

export const CALL_HOME_FORM = 'must be HOST:PORT, such as 192.0.2.1:4334 or [2001:db8::1]:4334';

/** Undefined if the text is not of that form. The port may be left out. */
export function parseCallHome(text: string): HostAndPort | undefined {
  const { ipv6, name = '', port: digits = DEFAULT_PORT } = ADDRESS.exec(text)?.groups ?? {};
  const [host, port] = [ipv6 ?? name, Number(digits)];
  // The resolver would take a bare number, such as a port without its host, for an IPv4 address.
  const isNumeric = /(?:^|\.)(?:\d+|0x[\da-f]*)$/i.test(name);
  const isHost = ipv6 === undefined ? name !== '' && (!isNumeric || isIP(name) !== 0) : isIPv6(ipv6);
  return isHost && !isWildcard(host) && port >= 1 && port <= LAST_PORT ? { host, port } : undefined;
}

export function callHomeAddressOf(text: string): HostAndPort {
  const address = parseCallHome(text);
  if (!address) throw new UserError(`--call-home ${CALL_HOME_FORM}, not ${quote(text)}`);
  return address;
}
