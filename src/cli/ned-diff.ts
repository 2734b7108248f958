import type { Command } from 'commander';
import type { DiffOptions } from '../ned/diff/diff.js';
import { jsonOption, listOption, option, textOption } from './options.js';
import { ANSWER_IS_NO } from './exit-status.js';
import { examples, print, printJson, warn } from './output.js';

export function addNedDiff(ned: Command): void {
  ned
    .command('diff')
    .description('say what an upgrade of a NED changes, and what breaks RFC 7950 section 11')
    .argument('<old>', 'a NETCONF NED, as a folder or .tar.gz')
    .argument('<new>', 'the NED that is to replace it')
    .addOption(
      textOption('--config <file>', 'also name the data of this configuration that would no longer fit'),
    )
    .addOption(listOption('--yang-path <dir>', 'a folder that only supplies imports'))
    .addOption(option('--lenient', 'take modules that break the rules of YANG, as vendors ship them'))
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'vts-sim ned diff router-1.0 router-1.1',
        'vts-sim ned diff old.tar.gz new.tar.gz --config running.xml',
      ),
    )
    .action(async (was: string, is: string, options: DiffOptions & { json?: boolean }) => {
      const [{ diffNeds }, { renderDiff }] = await Promise.all([
        import('../ned/diff/diff.js'),
        import('../ned/diff/render.js'),
      ]);
      const diff = diffNeds({ was, is }, options, warn);
      if (diff.changes.length > 0 || !diff.compatible) process.exitCode = ANSWER_IS_NO;
      if (options.json) printJson(diff);
      else print(renderDiff(diff));
    });
}
