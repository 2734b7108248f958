import type { Command } from 'commander';
import { UserError } from '../common/errors.js';
import { DEFAULTS } from '../lab/defaults.js';
import { controlCommand } from './connection.js';
import type { DrillOptions } from './drill-run.js';
import { addModelOptions, integerOption, jsonOption, option, textOption } from './options.js';
import { examples, print, printJson, table, warn } from './output.js';

const NEW_LAB_OPTIONS = ['host', 'port', 'yang', 'ned', 'yang-path', 'disable-feature'];

export function addDrillCommands(program: Command): void {
  const drill = program
    .command('drill')
    .description('play scenarios in which a controller falls out of sync')
    .addHelpText('after', examples('vts-sim drill list', 'vts-sim drill run --all'));

  drill
    .command('list')
    .description('show the drills that come with vts-sim')
    .addOption(jsonOption())
    .addHelpText('after', examples('vts-sim drill list'))
    .action(list);

  drill
    .command('schema')
    .description('print the JSON Schema of a drill file, for editors')
    .addHelpText('after', examples('vts-sim drill schema > drill.schema.json'))
    .action(async () => {
      const { drillJsonSchema } = await import('../drill/shape.js');
      print(JSON.stringify(drillJsonSchema(), undefined, 2).split('\n'));
    });

  const run = controlCommand(drill, 'run', 'play drills, each in a new lab or all in a running one')
    .argument('[drills...]', 'names, files, or folders of files')
    .addOption(option('--all', 'play every drill that comes with vts-sim'))
    .addOption(textOption('--junit <file>', 'also write a JUnit report'))
    .addOption(
      option('--running', 'use the running lab of --state or --url; each drill resets its configuration'),
    )
    .addOption(textOption('--host <address>', 'the address that a new lab listens on', DEFAULTS.host))
    .addOption(
      integerOption(
        '--port <port>',
        `its first NETCONF port (default: a free one; ${DEFAULTS.port} with --nso or --manual)`,
        0,
        65535,
      ),
    );
  addModelOptions(run)
    .addOption(
      option('--manual', 'you run the controller steps yourself, in ncs_cli').conflicts(['nso', 'json']),
    )
    .addOption(textOption('--nso <url>', 'a real NSO acts as the controller, over RESTCONF'))
    .addOption(textOption('--nso-device <name>', "NSO's name for the device (default: the lab's)"))
    .addOption(textOption('--nso-user <name>', "NSO's user", DEFAULTS.user))
    .addOption(textOption('--nso-password <password>', 'its password', DEFAULTS.password))
    .addOption(textOption('--nso-ca <file>', "NSO's certificate, or that of its CA"))
    .addOption(option('--nso-insecure', "do not check NSO's certificate"))
    .addHelpText(
      'after',
      examples(
        'vts-sim drill run --all --junit drills.xml',
        'vts-sim drill run vpc-link-flap --nso http://127.0.0.1:8080',
        'vts-sim drill run gui-edit --manual --running',
      ),
    )
    .action(async (words: string[], options: DrillOptions, command: Command) => {
      // A drill resets the lab, so only the command line's --state or --url implies --running. VTS_SIM_STATE
      // and VTS_SIM_URL may have been set for other commands.
      const namesLab = ['state', 'url'].some((name) => command.getOptionValueSource(name) === 'cli');
      const running = options.running ?? namesLab;
      const forNewLab = command.options.find(
        (each) =>
          NEW_LAB_OPTIONS.includes(each.name()) &&
          command.getOptionValueSource(each.attributeName()) === 'cli',
      );
      if (running && forNewLab) {
        throw new UserError(`--${forNewLab.name()} is for a new lab, not for a running one`);
      }
      await (await import('./drill-run.js')).runDrills(words, { ...options, running });
    });
}

async function list({ json }: { json?: boolean }): Promise<void> {
  const [{ readDrill }, { shippedDrills }] = await Promise.all([
    import('../drill/read-drill.js'),
    import('../drill/shipped.js'),
  ]);
  const drills = shippedDrills()
    .map((file) => readDrill(file, warn))
    .map(({ name, title, description, file }) => ({ name, title, description, file }));
  if (json) printJson({ drills });
  else {
    print(
      table(
        drills.map(({ name, title }) => [name, title]),
        '',
      ),
    );
  }
}
