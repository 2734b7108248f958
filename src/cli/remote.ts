import type { Command } from 'commander';
import { readTextFile } from '../common/text-file.js';
import { DEFAULTS } from '../lab/defaults.js';
import type { Endpoint } from '../ssh/client.js';
import { integerOption, jsonOption, textOption } from './options.js';
import { warn } from './output.js';

export interface RemoteOptions {
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  readonly identity?: string;
  readonly timeout: number;
  readonly json?: boolean;
}

/** A command that talks NETCONF to a device, which by default is the simulator. */
export function remoteCommand(parent: Command, name: string, description: string): Command {
  return parent
    .command(name)
    .description(description)
    .addOption(textOption('--host <host>', 'the address of the device', DEFAULTS.host))
    .addOption(integerOption('--port <port>', 'its NETCONF port', 1, 65535).default(DEFAULTS.port))
    .addOption(textOption('--user <name>', 'the user to log in as', DEFAULTS.user))
    .addOption(textOption('--password <password>', 'its password', DEFAULTS.password))
    .addOption(textOption('--identity <file>', 'a private SSH key, in place of the password'))
    .addOption(
      integerOption('--timeout <seconds>', 'how long the device may stay silent', 1, 86_400).default(20),
    )
    .addOption(jsonOption());
}

export function endpointOf({ host, port, user, password, identity, timeout }: RemoteOptions): Endpoint {
  const privateKey = identity === undefined ? undefined : readTextFile(identity, warn);
  return { host, port, user, password, privateKey, timeout: timeout * 1000 };
}
