import { type Command, Option } from 'commander';
import type { SwitchReport } from '../vts/control/documents.js';
import { connect, controlCommand, type ControlOptions, show } from './connection.js';
import { ANSWER_IS_NO } from './exit-status.js';
import { examples } from './output.js';

/** Adds the commands that look at the switches behind a VTS. */
export function addSwitchCommands(program: Command): void {
  const parent = program
    .command('switch')
    .description('look at the switches that VTS configures')
    .addHelpText('after', examples('vts-sim switch show east-leaf-1', 'vts-sim switch diff east-leaf-2'));

  controlCommand(parent, 'show', 'print what a switch holds, in its own CLI')
    .argument('<name>', 'the switch')
    .addOption(new Option('--intended', 'instead, print what VTS intends for it'))
    .addHelpText('after', examples('vts-sim switch show east-leaf-1'))
    .action((name: string, options: ControlOptions & { intended?: boolean }) =>
      show(
        fetchSwitch(name, options),
        (report) => (options.intended ? report.intended : report.config),
        options,
      ),
    );

  controlCommand(
    parent,
    'diff',
    'show how a switch differs from what VTS intends, and exit with 1 if it does',
  )
    .argument('<name>', 'the switch')
    .addHelpText('after', examples('vts-sim switch diff east-leaf-2'))
    .action(async (name: string, options: ControlOptions) => {
      const report = fetchSwitch(name, options);
      await show(report, renderSwitchDiff, options);
      if ((await report).differs) process.exitCode = ANSWER_IS_NO;
    });
}

function fetchSwitch(name: string, options: ControlOptions): Promise<SwitchReport> {
  return connect(options).get<SwitchReport>(`/switches/${encodeURIComponent(name)}`);
}

function renderSwitchDiff({ name, differs, diff, missed, edited, adopted }: SwitchReport): string[] {
  if (!differs) return [`${name} holds what VTS intends`];
  const causes = [
    missed.length > 0 ? 'has missed changes' : [],
    edited.length > 0 ? 'was changed without VTS' : [],
    adopted.length > 0 ? 'has changes that a sync-from has accepted' : [],
  ].flat();
  return [
    `${name} ${causes.join(' and ')}. It lacks the lines with -, and VTS does not intend those with +:`,
    ...diff,
  ];
}
