import type { Command } from 'commander';
import { TRANSACTION_MODE_NAMES } from '../device/commit/transaction-modes.js';
import { DEFAULTS } from '../lab/defaults.js';
import type { LabOptions } from '../lab/lab.js';
import { banner } from './banner.js';
import {
  addFleetOptions,
  addModelOptions,
  integerOption,
  jsonOption,
  listOption,
  option,
  stateOption,
  textOption,
} from './options.js';
import { examples, print, printJson } from './output.js';
import { runAsChild, stopSignal } from './stop-signals.js';
import { tuneForLoading, tuneForServing } from './v8-tuning.js';

interface ServeOptions extends LabOptions {
  readonly logLevel: string;
  readonly json?: boolean;
}

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('run a simulated VTS until it is interrupted')
    .addOption(textOption('--host <address>', 'the address to listen on', DEFAULTS.host))
    .addOption(
      integerOption(
        '--port <port>',
        'the NETCONF port of the first device; 0 picks a free one for each',
        0,
        65535,
      ).default(DEFAULTS.port),
    )
    .addOption(
      integerOption('--http-port <port>', 'the HTTPS port; 0 picks a free one', 0, 65535).default(
        DEFAULTS.httpPort,
      ),
    )
    .addOption(
      textOption('--call-home <host:port>', 'call home: each device also connects to this NETCONF client'),
    )
    .addOption(stateOption())
    .addOption(textOption('--user <name>', 'the user of both ports', DEFAULTS.user))
    .addOption(
      textOption(
        '--password <password>',
        'its password; the default works on loopback only',
        DEFAULTS.password,
      ),
    )
    .addOption(textOption('--authorized-keys <file>', 'public keys that may log in as the user'))
    .addOption(textOption('--users <file>', 'a YAML file of more users, each with a password or public keys'))
    .addOption(
      textOption('--tls-cert <file>', 'a certificate for the HTTPS port, in place of the self-signed one'),
    )
    .addOption(textOption('--tls-key <file>', 'its key, unless that is in the same file'))
    .addOption(
      textOption('--client-ca <file>', 'require HTTPS clients to have a certificate signed by this CA'),
    )
    .addOption(
      textOption(
        '--config <file>',
        "XML, JSON, YAML or NSO's CLI text to start a new state with, in place of the demo fabric",
      ),
    )
    .addOption(option('--empty', 'start a new state with no configuration').conflicts('config'));
  addModelOptions(addFleetOptions(command))
    .addOption(
      option('--transaction-mode <mode>', 'the capabilities to announce, which decide how NSO commits')
        .choices(TRANSACTION_MODE_NAMES)
        .default(DEFAULTS.transactionMode),
    )
    .addOption(
      option(
        '--auto-config',
        'let VTS add its own configuration to NETCONF commits too, as it does over REST',
      ),
    )
    .addOption(option('--nmda', 'serve the NMDA datastores, dynamic subscriptions and YANG-Push'))
    .addOption(option('--nacm', 'control what the users of --users may read, write and call'))
    .addOption(textOption('--operational <file>', 'state data for <get>'))
    .addOption(
      listOption('--replies <path>', 'a file or folder with the output of rpcs and actions, as NAME.xml'),
    )
    .addOption(listOption('--stream <name>', 'an event stream to have besides NETCONF', ','))
    .addOption(textOption('--trace <dir>', "write each session's messages there, as they cross the wire"))
    .addOption(
      option('--log-level <level>', 'how much to log')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'vts-sim serve',
        'vts-sim serve --devices 1000 --port 20000',
        'vts-sim serve --ned cisco-vts.tar.gz --yang-path $NCS_DIR/src/ncs/yang --state my-ned-state',
      ),
    )
    .action(serve);
}

async function serve(options: ServeOptions): Promise<void> {
  if (process.pid === 1) {
    process.exitCode = await runAsChild();
    return;
  }
  tuneForLoading();
  // Loaded only now, so that the other commands start quickly.
  const [{ serveLab }, { createLog }] = await Promise.all([import('../serve-lab.js'), import('./log.js')]);
  const lab = await serveLab(options, createLog(options.logLevel, options.json ?? false));
  tuneForServing();
  const interrupted = stopSignal();
  const devices = lab.devices.map(({ name, port }) => ({ name, port }));
  if (options.json) printJson({ event: 'ready', httpUrl: lab.httpUrl, devices });
  else print(banner(lab, options));
  await interrupted;
  await lab.stop();
}
