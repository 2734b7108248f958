import type { Command } from 'commander';
import { formatLimit, LIMIT_NAMES, LIMITS, setLimit } from '../common/limits.js';
import { listOption, parseAssignments, sharingVariable } from './options.js';
import { table } from './output.js';

/** `history --limit` has the same variable, and takes a number. */
const isForHistory = (value: string): boolean => /^\d+$/.test(value);

/** Adds `--limit` to each command that loads modules or data. Those are the ones with `--yang` or `--out`. */
export function addLimitOption(command: Command): void {
  command.commands.forEach(addLimitOption);
  if (!command.options.some(({ long }) => long === '--yang' || long === '--out')) return;
  const rows = LIMIT_NAMES.map((name) => [
    name,
    formatLimit(name, LIMITS[name].default),
    LIMITS[name].meaning,
  ]);
  const option = listOption('--limit <name=value>', 'set one of the limits below', /,(?!\d)|\s+/);
  command
    .addOption(sharingVariable(option, isForHistory))
    .addHelpText(
      'after',
      ['\nLimits and their defaults, as in --limit message-size=64MiB:', ...table(rows)].join('\n'),
    )
    .hook('preAction', () => {
      const assignments = parseAssignments(command.opts<{ limit: string[] }>().limit);
      for (const [name, value] of Object.entries(assignments)) setLimit(name, value);
    });
}
