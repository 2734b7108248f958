import { type Command, Option } from 'commander';
import type { ActionName } from '../controller/action.js';
import { DEFAULT_PARALLEL } from '../controller/in-parallel.js';
import { DEFAULTS } from '../lab/defaults.js';
import { controlCommand } from './connection.js';
import { addModelOptions, integerOption, jsonOption, option, secondsOption, textOption } from './options.js';
import { examples } from './output.js';
import { addSshOptions, bindOption, remoteCommand } from './remote.js';

const cdbOption = (): Option =>
  textOption('--cdb <dir>', "the folder of the controller's copies, addresses and host keys", DEFAULTS.cdb);

export function addController(program: Command): void {
  const parent = program
    .command('controller')
    .description("act as NSO's device manager towards NETCONF devices")
    .addHelpText('after', examples('vts-sim controller onboard', 'vts-sim controller check-sync --all'));
  const action = (name: ActionName, description: string, example = ''): Command => {
    const command = addNetworkOptions(addDeviceOptions(remoteCommand(parent, name, description))).addHelpText(
      'after',
      examples(`vts-sim controller ${name} ${example}`.trim()),
    );
    return command.action(async () => (await import('./controller-run.js')).runAction(name, command));
  };

  const onboard = controlCommand(parent, 'onboard', 'add every device of a running lab, and sync from it');
  addNetworkOptions(addSshOptions(onboard))
    .addHelpText(
      'after',
      examples(
        'vts-sim controller onboard',
        'vts-sim controller onboard --url https://lab:8888 --ca tls_cert.pem',
      ),
    )
    .action(async () => (await import('./controller-run.js')).runOnboard(onboard));
  action('fetch-ssh-host-keys', "trust the device's host keys");
  action('connect', 'test the connection and the login');
  action('sync-from', "take the device's configuration as the copy", '--all');
  action(
    'partial-sync-from',
    "take parts of the device's configuration into the copy",
    '/devices/device/east-leaf-1',
  ).argument('<paths...>', 'the nodes');
  action('check-sync', 'compare the transaction ids');
  action('compare-config', 'show how the device differs from the copy');
  addWriteOptions(action('sync-to', "overwrite the device's configuration with the copy"));
  addWriteOptions(action('commit', 'change the copies and the devices, all or none', 'tenant.xml --dry-run'))
    .argument(
      '<file>',
      "the changes, in XML, JSON or YAML; NSO's devices/device/config form can name several devices",
    )
    .addOption(option('--dry-run', 'only show the changes'))
    .addOption(option('--no-out-of-sync-check', 'commit even if the device is out of sync'))
    .addOption(
      option(
        '--no-overwrite',
        'refuse only if the data that the commit writes has changed on the device',
      ).conflicts('outOfSyncCheck'),
    )
    .addOption(
      option(
        '--confirm-network-state',
        'read the data that the commit touches, and accept what has changed there',
      ),
    );

  const show = parent.command('show').description("print the controller's copy of a device");
  addModelOptions(addDeviceOptions(show), 'those of the device')
    .addOption(cdbOption())
    .addOption(new Option('--secrets', 'show passwords and keys, which are otherwise masked'))
    .addOption(jsonOption())
    .addHelpText('after', examples('vts-sim controller show --device vtc-2'))
    .action(async () => (await import('./controller-run.js')).runShow(show));
}

function addDeviceOptions(command: Command): Command {
  return (
    command
      .addOption(textOption('--device <name>', "the controller's name for the device", DEFAULTS.device))
      // `--all` ignores VTS_SIM_ALL: someone who sets that for `drill run` must not write to a whole network by it.
      .addOption(new Option('--all', 'every device that the controller knows'))
  );
}

function addNetworkOptions(command: Command): Command {
  return addModelOptions(command, 'those of the device')
    .addOption(cdbOption())
    .addOption(bindOption())
    .addOption(
      integerOption('--parallel <count>', 'how many devices to work on at a time', 1, 1000).default(
        DEFAULT_PARALLEL,
      ),
    );
}

function addWriteOptions(command: Command): Command {
  return command
    .addOption(option('--no-validate', 'do not send <validate> before a commit; use this for netconfd'))
    .addOption(
      integerOption('--lock-retries <count>', 'how often to try a refused lock again', 0, 1e6).default(0),
    )
    .addOption(
      secondsOption('--lock-retry-interval <seconds>', 'the time between those tries', 3600).default(3),
    );
}
