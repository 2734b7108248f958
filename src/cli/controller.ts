import type { Command } from 'commander';
import { readSource } from '../common/text-file.js';
import { type Action, type ActionName, COMMIT_FLAGS } from '../controller/action.js';
import { DEFAULTS, hasOwnModules, type ModuleOptions } from '../lab/defaults.js';
import { readNedPackage } from '../lab/ned-package.js';
import { addModelOptions, option, textOption } from './options.js';
import { ANSWER_IS_NO, COULD_NOT_RUN, examples, print, printJson, warn } from './output.js';
import { endpointOf, remoteCommand, type RemoteOptions } from './remote.js';

interface Options extends RemoteOptions, ModuleOptions {
  readonly cdb: string;
  readonly device: string;
  readonly validate?: boolean;
  readonly dryRun?: boolean;
  readonly outOfSyncCheck?: boolean;
  readonly overwrite?: boolean;
}

export function addController(program: Command): void {
  const parent = program
    .command('controller')
    .description("act as NSO's device manager towards a NETCONF device")
    .addHelpText('after', examples('vts-sim controller fetch-ssh-host-keys', 'vts-sim controller sync-from'));
  const action = (name: ActionName, description: string, example = ''): Command => {
    const command = addModelOptions(remoteCommand(parent, name, description), 'those of the device')
      .addOption(
        textOption('--cdb <dir>', "the folder of the controller's copies and host keys", DEFAULTS.cdb),
      )
      .addOption(textOption('--device <name>', "the controller's name for the device", DEFAULTS.device))
      .addHelpText('after', examples(`vts-sim controller ${name} ${example}`.trim()));
    return command.action(() => run(name, command.args, command.opts<Options>()));
  };
  const noValidate = (command: Command): Command =>
    command.addOption(
      option('--no-validate', 'leave out the <validate> of the candidate, which netconfd needs'),
    );

  action('fetch-ssh-host-keys', "trust the device's host keys");
  action('connect', 'test the connection and the login');
  action('sync-from', "take the device's configuration as the copy");
  action(
    'partial-sync-from',
    "take parts of the device's configuration into the copy",
    '/devices/device/east-leaf-1',
  ).argument('<paths...>', 'the nodes');
  action('check-sync', 'compare the transaction ids');
  action('compare-config', 'show how the device differs from the copy');
  noValidate(action('sync-to', "overwrite the device's configuration with the copy"));
  noValidate(action('commit', 'change the copy and the device', 'tenant.xml --dry-run'))
    .argument('<file>', 'the changes, in XML (with operation attributes, if need be), JSON or YAML')
    .addOption(option('--dry-run', 'only show the changes'))
    .addOption(option('--no-out-of-sync-check', 'commit even if the device is out of sync'))
    .addOption(
      option('--no-overwrite', 'check only the data that the commit touches').conflicts('outOfSyncCheck'),
    );
}

function actionOf(name: ActionName, words: readonly string[], options: Options): Action {
  if (name !== 'commit') return name === 'partial-sync-from' ? { name, paths: words } : { name };
  const isGiven = {
    'dry-run': options.dryRun,
    'no-out-of-sync-check': !options.outOfSyncCheck,
    'no-overwrite': !options.overwrite,
    'confirm-network-state': false,
  };
  return {
    name,
    changes: readSource(words[0] ?? '', warn),
    flags: COMMIT_FLAGS.filter((flag) => isGiven[flag]),
  };
}

async function run(name: ActionName, words: readonly string[], options: Options): Promise<void> {
  const [{ Controller }, { isNegative, renderOutcome }] = await Promise.all([
    import('../controller/controller.js'),
    import('../controller/outcome.js'),
  ]);
  const { device, cdb, validate = true, yang = [], ned, yangPath = [], disableFeature = [] } = options;
  const sources = hasOwnModules(options)
    ? {
        paths: yang,
        ned: typeof ned === 'string' ? readNedPackage(ned) : ned,
        importPaths: yangPath,
        disabledFeatures: disableFeature,
      }
    : undefined;
  const controller = new Controller(
    { device, cdb, validate, ned: sources, endpoint: endpointOf(options) },
    warn,
  );
  const outcome = await controller.perform(actionOf(name, words, options));
  if (isNegative(outcome)) process.exitCode = outcome.unreachable ? COULD_NOT_RUN : ANSWER_IS_NO;
  if (options.json) printJson({ device, ...outcome });
  else print(renderOutcome(device, outcome));
}
