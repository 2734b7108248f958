import { type Command, InvalidArgumentError, type Option } from 'commander';
import { isIP } from 'node:net';
import { UserError } from '../common/errors.js';
import { formatEndpoint } from '../common/network.js';
import { readTextFile } from '../common/text-file.js';
import { DEFAULTS } from '../lab/defaults.js';
import { ConnectionError, RemoteError } from '../netconf/client/errors.js';
import type { CheckHostKey, Endpoint } from '../ssh/client.js';
import {
  integerOption,
  jsonOption,
  option,
  sharingVariable,
  targetHostOption,
  textOption,
} from './options.js';
import { warn } from './output.js';

export interface RemoteOptions {
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  readonly identity?: string;
  readonly bind?: string;
  readonly timeout: number;
  readonly json?: boolean;
}

/** A command that talks NETCONF to a device, which by default is the simulator. */
export function remoteCommand(parent: Command, name: string, description: string): Command {
  const command = parent
    .command(name)
    .description(description)
    .addOption(targetHostOption('the address of the device'))
    .addOption(
      // 0 tells `serve` to pick a free port.
      sharingVariable(
        integerOption('--port <port>', 'its NETCONF port', 1, 65535).default(DEFAULTS.port),
        (value) => value === '0',
      ),
    )
    .addOption(textOption('--user <name>', 'the user to log in as', DEFAULTS.user))
    .addOption(textOption('--password <password>', 'its password', DEFAULTS.password));
  return addSshOptions(command).addOption(jsonOption());
}

export function addSshOptions(command: Command): Command {
  return command
    .addOption(textOption('--identity <file>', 'a private SSH key, in place of the password'))
    .addOption(
      integerOption('--timeout <seconds>', 'how long the device may stay silent', 1, 86_400).default(20),
    );
}

export function endpointOf({ host, port, user, password, identity, bind, timeout }: RemoteOptions): Endpoint {
  const privateKey = identity === undefined ? undefined : readIdentity(identity);
  return { host, port, user, password, privateKey, localAddress: bind, timeout: timeout * 1000 };
}

/** ssh2 says what is wrong with a key, but takes an empty one for none. */
function readIdentity(file: string): string {
  const text = readTextFile(file, warn);
  if (text.trim() === '') throw new UserError('is empty, and should hold a private SSH key', { file });
  return text;
}

export const bindOption = (): Option =>
  option('--bind <address>', 'the local IP address to connect from, such as 127.0.0.2').argParser((text) => {
    if (isIP(text) === 0) throw new InvalidArgumentError('It must be an IP address.');
    return text;
  });

export const fingerprintOption = (): Option =>
  textOption('--fingerprint <fingerprint>', 'the host key to expect, as SHA256:... or in MD5');

/**
 * Accepts only the pinned host key. If none is pinned, it accepts the first key that it sees, and then only
 * that.
 */
export function trustOnFirstUse(pinned: string | undefined): CheckHostKey {
  let trusted = pinned;
  return ({ algorithm, sha256, md5 }) => {
    if (trusted === undefined) warn(`trusting the ${algorithm} host key ${sha256}; --fingerprint pins it`);
    trusted ??= sha256;
    if (trusted === sha256 || trusted.toLowerCase().replace(/^md5:/, '') === md5) return;
    const expected = pinned === undefined ? 'that it showed first' : 'in --fingerprint';
    throw new UserError(`the device's ${algorithm} host key is ${sha256}, and not the one ${expected}`);
  };
}

/** For `catch`: adds the device's address to a failure that comes from it. */
export function cannot(verb: string, { host, port }: RemoteOptions): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof ConnectionError || error instanceof RemoteError)) throw error;
    throw new UserError(`cannot ${verb} ${formatEndpoint(host, port)}: ${error.message}`);
  };
}
