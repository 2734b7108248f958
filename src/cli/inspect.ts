import { type Command, Option } from 'commander';
import { readTextFile } from '../common/text-file.js';
import type { Leniency } from '../data/files/lenient.js';
import type {
  DiffReport,
  HistoryReport,
  ResetReport,
  StatusReport,
  WriteReport,
} from '../http/control/documents.js';
import { connect, controlCommand, type ControlOptions, show } from './connection.js';
import { fleetCommand, type FleetCommandOptions, showEach } from './each-device.js';
import { integerOption, option, sharingVariable, textOption } from './options.js';
import { ANSWER_IS_NO } from './exit-status.js';
import { examples, warn } from './output.js';
import { renderStatus } from './render-fleet.js';
import { renderDiff, renderHistory, renderWrite } from './render.js';

/** Adds the commands that show a lab's status and history, and those that undo changes. */
export function addInspectCommands(program: Command): void {
  controlCommand(program, 'status', 'show who is in sync and why not, and the sessions, locks and faults')
    .addOption(new Option('--check', 'exit with 1 if a controller is out of sync, or its copy differs'))
    .addHelpText(
      'after',
      examples('vts-sim status', 'vts-sim status --check', 'vts-sim status --device vtc-7'),
    )
    .action(async (options: ControlOptions & { check?: boolean }) => {
      const status = connect(options).get<StatusReport>('/status');
      await show(status, renderStatus, options);
      const controllers = (await status).devices.flatMap((device) => device.controllers);
      if (options.check && controllers.some(({ inSync, differs }) => !inSync || differs)) {
        process.exitCode = ANSWER_IS_NO;
      }
    });

  controlCommand(program, 'history', 'list the changes of running, newest first')
    .addOption(
      // The `--limit` of other commands has the same variable, and takes NAME=VALUE.
      sharingVariable(integerOption('--limit <count>', 'how many changes', 1, 1e9).default(20), (value) =>
        value.includes('='),
      ),
    )
    .addHelpText('after', examples('vts-sim history --limit 3'))
    .action((options: ControlOptions & { limit: number }) =>
      show(connect(options).get<HistoryReport>('/history', { limit: options.limit }), renderHistory, options),
    );

  controlCommand(program, 'diff', "show how running differs from a controller's copy, or what a change did")
    .argument('[change]', 'a number or transaction id: show what that change did')
    .argument('[later]', 'a second one: compare running as it was after each of the two')
    .addOption(
      textOption('--controller <name>', 'USER@ADDRESS, or either part (default: one that is behind)'),
    )
    .addHelpText('after', examples('vts-sim diff', 'vts-sim diff 2', 'vts-sim diff 1 5'))
    .action(
      (
        change: string | undefined,
        to: string | undefined,
        options: ControlOptions & { controller?: string },
      ) => {
        const query = {
          controller: options.controller,
          ...(to === undefined ? { change } : { from: change, to }),
        };
        return show(connect(options).get<DiffReport>('/diff', query), renderDiff, options);
      },
    );

  controlCommand(program, 'rollback', 'undo changes, as a new change')
    .argument('[change]', 'a number or transaction id: undo it and all after it (default: the latest)')
    .addOption(textOption('--to <change>', 'instead, keep this change and undo all after it'))
    .addHelpText('after', examples('vts-sim rollback', 'vts-sim rollback --to 3'))
    .action((change: string | undefined, options: ControlOptions & { to?: string }) =>
      show(connect(options).post<WriteReport>('/rollback', { change, to: options.to }), renderWrite, options),
    );

  fleetCommand(
    program,
    'reset',
    'take every datastore back to the first configuration, and bring all links up',
  )
    .addOption(new Option('--config <file>', "reset to this file instead: XML, JSON, YAML or NSO's CLI text"))
    .addOption(option('--lenient', 'take that file although its data has errors'))
    .addOption(option('--all-warnings', 'list all of those errors'))
    .addHelpText('after', examples('vts-sim reset', 'vts-sim reset --all --config fabric.xml'))
    .action(
      ({
        config: file,
        lenient,
        allWarnings,
        ...options
      }: FleetCommandOptions & Leniency & { config?: string }) => {
        const body =
          file === undefined ? {} : { file, content: readTextFile(file, warn), lenient, allWarnings };
        // The devices of a fleet have the same warnings, which are printed once.
        const warned = new Set<string>();
        const render = ({ warnings = [], ...report }: ResetReport): string[] => {
          for (const warning of warnings) {
            if (!warned.has(warning)) warn(warning);
            warned.add(warning);
          }
          return renderWrite(report);
        };
        return showEach((lab) => lab.post('/reset', body), render, options);
      },
    );
}
