import { join } from 'node:path';
import type { Command } from 'commander';
import { count } from '../common/wording.js';
import { DEFAULTS } from '../lab/defaults.js';
import { NSO_4_NED_ID, onboardingCommands, onboardingXml, OWN_NED_ID } from '../ned/onboarding.js';
import { addNedCheck } from './ned-check.js';
import { integerOption, jsonOption, option, textOption } from './options.js';
import { examples, print, printJson, shellWord } from './output.js';

interface OnboardingOptions {
  readonly host: string;
  readonly port: number;
  readonly device: string;
  readonly user: string;
  readonly password: string;
  readonly nsoVersion: number;
  readonly nedId?: string;
  readonly xml?: boolean;
}

export function addNedCommands(program: Command): void {
  const ned = program
    .command('ned')
    .description('prepare an NSO for the simulator, and check a NED against a device')
    .addHelpText(
      'after',
      examples('vts-sim ned export --out ned', 'vts-sim ned check ned', 'vts-sim ned onboarding'),
    );

  ned
    .command('export')
    .description('write the VTS modules as NED source, with a script that builds them')
    .addOption(textOption('--out <dir>', 'a new folder').makeOptionMandatory())
    .addOption(jsonOption())
    .addHelpText('after', examples('vts-sim ned export --out ned'))
    .action(async ({ out, json }: { out: string; json?: boolean }) => {
      const files = (await import('../ned/export.js')).exportNed(out);
      if (json) printJson({ files });
      else {
        print([
          `Wrote ${count(files.length, 'file')}. Where NSO is installed, run: sh ${shellWord(join(out, 'build.sh'))}`,
        ]);
      }
    });

  addNedCheck(ned);

  ned
    .command('onboarding')
    .description('print the authgroup and the device that NSO needs')
    .addOption(textOption('--host <host>', 'the address at which NSO reaches the simulator', DEFAULTS.host))
    .addOption(integerOption('--port <port>', 'its NETCONF port', 1, 65535).default(DEFAULTS.port))
    .addOption(textOption('--device <name>', "NSO's name for the device", DEFAULTS.device))
    .addOption(textOption('--user <name>', "the simulator's user", DEFAULTS.user))
    .addOption(textOption('--password <password>', 'its password', DEFAULTS.password))
    .addOption(integerOption('--nso-version <major>', '4, or 5 and later', 4, 99).default(5))
    .addOption(textOption('--ned-id <id>', 'that of another NED than the exported one'))
    .addOption(option('--xml', 'print XML for load merge, in place of ncs_cli commands'))
    .addHelpText('after', examples('vts-sim ned onboarding --host 192.0.2.10 --nso-version 4 --xml'))
    .action(({ host, port, device, user, password, nsoVersion, nedId, xml }: OnboardingOptions) => {
      const onboarding = {
        host,
        devices: [{ name: device, port }],
        user,
        password,
        nedId: nedId ?? (nsoVersion === 4 ? NSO_4_NED_ID : OWN_NED_ID),
      };
      print((xml ? onboardingXml : onboardingCommands)(onboarding));
    });
}
