import { join } from 'node:path';
import type { Command } from 'commander';
import { count } from '../common/wording.js';
import { addNedCheck } from './ned-check.js';
import { addNedDiff } from './ned-diff.js';
import { addNedOnboarding } from './ned-onboarding.js';
import { jsonOption, textOption } from './options.js';
import { examples, print, printJson, shellWord } from './output.js';

export function addNedCommands(program: Command): void {
  const ned = program
    .command('ned')
    .description('prepare an NSO for the simulator, and check or compare NEDs')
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
  addNedDiff(ned);
  addNedOnboarding(ned);
}
