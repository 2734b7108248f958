import type { Command } from 'commander';
import { UserError } from '../common/errors.js';
import { DEFAULTS, hasOwnModules } from '../lab/defaults.js';
import type { FleetOptions } from '../lab/device-spec.js';
import {
  NSO_4_NED_ID,
  type Onboarding,
  onboardingCommands,
  onboardingXml,
  OWN_NED_ID,
} from '../ned/onboarding.js';
import { addFleetOptions, integerOption, option, targetHostOption, textOption } from './options.js';
import { examples, print, warn } from './output.js';

interface OnboardingOptions extends FleetOptions {
  readonly host: string;
  readonly device?: string;
  readonly user: string;
  readonly password: string;
  readonly nsoVersion: number;
  readonly nedId?: string;
  readonly xml?: boolean;
  readonly cStyle?: boolean;
}

export function addNedOnboarding(ned: Command): void {
  const command = ned
    .command('onboarding')
    .description('print the authgroup and the devices that NSO needs')
    .addOption(targetHostOption('the address at which NSO reaches the simulator'))
    .addOption(integerOption('--port <port>', 'its first NETCONF port', 1, 65535).default(DEFAULTS.port))
    .addOption(textOption('--device <name>', `NSO's name for a single device (default: ${DEFAULTS.device})`));
  addFleetOptions(command)
    .addOption(textOption('--user <name>', "the simulator's user", DEFAULTS.user))
    .addOption(textOption('--password <password>', 'its password', DEFAULTS.password))
    .addOption(integerOption('--nso-version <major>', '4, or 5 and later', 4, 99).default(5))
    .addOption(textOption('--ned-id <id>', 'the ned-id, if you use a NED other than the exported one'))
    .addOption(option('--c-style', 'print commands for ncs_cli -C, in place of ncs_cli -J').conflicts('xml'))
    .addOption(option('--xml', 'print XML for load merge, in place of ncs_cli commands'))
    .addHelpText(
      'after',
      examples(
        'vts-sim ned onboarding --host 192.0.2.10 --nso-version 4 --xml',
        'vts-sim ned onboarding --devices 1000',
      ),
    )
    .action(async (options: OnboardingOptions) => {
      const { host, user, password, xml, cStyle } = options;
      const onboarding = { host, devices: await devicesOf(options), user, password };
      print(xml ? onboardingXml(onboarding) : onboardingCommands(onboarding, cStyle ? 'C' : 'J'));
    });
}

async function devicesOf(options: OnboardingOptions): Promise<Onboarding['devices']> {
  const specs = (await import('../lab/lab-file.js')).deviceSpecsOf(options, warn);
  const { device, nsoVersion, nedId = nsoVersion === 4 ? NSO_4_NED_ID : undefined } = options;
  if (device !== undefined && specs.length > 1) {
    throw new UserError('--device names a single device; a lab file names those of a fleet');
  }
  // Where only some devices have modules of their own, the others keep the exported NED.
  const isMixed = nsoVersion > 4 && specs.some(hasOwnModules);
  return specs.map((spec) => {
    const { name, port } = spec;
    if (port === 0) throw new UserError(`${name} has no fixed port, so NSO cannot be told one`);
    if (hasOwnModules(spec) && nedId === undefined) {
      throw new UserError(`${name} has modules of its own, so give the --ned-id of their NED`);
    }
    const own = isMixed && !hasOwnModules(spec) ? undefined : nedId;
    return { name: device ?? name, port, nedId: own ?? OWN_NED_ID };
  });
}
