import type { Command } from 'commander';
import { readCertificate, readPem } from '../http/certificate.js';
import { ControlClient } from '../http/control/client.js';
import { CERTIFICATE_FILE } from '../http/lab-address.js';
import { DEFAULTS } from '../lab/defaults.js';
import { StateFolder } from '../store/state-folder.js';
import { jsonOption, option, stateOption, textOption } from './options.js';
import { print, printJson, warn } from './output.js';

export interface ControlOptions {
  readonly state: string;
  readonly url?: string;
  readonly user: string;
  readonly password: string;
  readonly ca?: string;
  readonly clientCert?: string;
  readonly clientKey?: string;
  readonly insecure?: boolean;
  readonly device?: string;
  readonly json?: boolean;
}

/** A command that talks to a running lab, with the options that find one. */
export function controlCommand(parent: Command, name: string, description: string): Command {
  return parent
    .command(name)
    .description(description)
    .addOption(stateOption())
    .addOption(textOption('--device <name>', 'one device of a fleet'))
    .addOption(textOption('--url <url>', 'a remote lab, as https://HOST:8888'))
    .addOption(textOption('--user <name>', 'the user of the remote lab', DEFAULTS.user))
    .addOption(textOption('--password <password>', 'its password', DEFAULTS.password))
    .addOption(textOption('--ca <file>', `the certificate of the remote lab: its ${CERTIFICATE_FILE}`))
    .addOption(option('--insecure', 'do not check the certificate of the remote lab'))
    .addOption(textOption('--client-cert <file>', 'a client certificate, if the remote lab requires one'))
    .addOption(textOption('--client-key <file>', 'its key, unless that is in the same file'))
    .addOption(jsonOption());
}

export function connect({
  state,
  url,
  user,
  password,
  ca,
  clientCert,
  clientKey,
  insecure = false,
  device,
}: ControlOptions): ControlClient {
  const folder = new StateFolder(state);
  if (url === undefined) return ControlClient.local(folder, device);
  const trusted = ca === undefined ? folder.read(CERTIFICATE_FILE) : readPem(ca, warn);
  const pair =
    clientCert === undefined ? undefined : readCertificate(clientCert, clientKey ?? clientCert, warn);
  return ControlClient.remote(
    { url, user, password, insecure, ca: trusted, cert: pair?.cert, key: pair?.key },
    device,
  );
}

export async function show<Report>(
  answer: Promise<Report>,
  render: (report: Report) => string[],
  { json }: ControlOptions,
): Promise<void> {
  const report = await answer;
  if (json) printJson(report);
  else print(render(report));
}
