import type { Command } from 'commander';
import { readTextFile } from '../common/text-file.js';
import type { DiffReport, HistoryReport, StatusReport, WriteReport } from '../http/control-api.js';
import { ControlClient } from '../http/control-client.js';
import { CERTIFICATE_FILE } from '../http/lab-address.js';
import { DEFAULTS } from '../lab/defaults.js';
import { StateFolder } from '../store/state-folder.js';
import { vtsBehaviour } from '../vts/behaviour.js';
import { integerOption, jsonOption, option, parseAssignments, stateOption, textOption } from './options.js';
import { examples, print, printJson, table, warn } from './output.js';
import { renderDiff, renderHistory, renderStatus, renderWrite } from './render.js';

interface ControlOptions {
  readonly state: string;
  readonly url?: string;
  readonly user: string;
  readonly password: string;
  readonly ca?: string;
  readonly insecure?: boolean;
  readonly device?: string;
  readonly json?: boolean;
}

/** The commands that talk to a running lab. */
export function addControlCommands(program: Command): void {
  controlCommand(program, 'inject', 'change the device out of band')
    .argument('<event>', 'one of the events below')
    .argument('[parameters...]', 'NAME=VALUE')
    .addHelpText('after', `\nEvents:\n${eventHelp()}\n${examples('vts-sim inject site-created name=north')}`)
    .action(async (event: string, words: string[], options: ControlOptions) => {
      const parameters = parseAssignments(words);
      const route = `/events/${encodeURIComponent(event)}`;
      await show(
        connect(options).post<WriteReport>(route, { device: options.device }, parameters),
        renderWrite,
        options,
      );
    });

  controlCommand(program, 'status', 'show the transaction id, sessions, locks, and who is in sync')
    .addHelpText('after', examples('vts-sim status'))
    .action(async (options: ControlOptions) => {
      await show(
        connect(options).get<StatusReport>('/status', { device: options.device }),
        renderStatus,
        options,
      );
    });

  controlCommand(program, 'history', 'list the changes of running, newest first')
    .addOption(integerOption('--limit <count>', 'how many changes', 1, 1e9).default(20))
    .addHelpText('after', examples('vts-sim history --limit 3'))
    .action(async (options: ControlOptions & { limit: number }) => {
      await show(
        connect(options).get<HistoryReport>('/history', { device: options.device, limit: options.limit }),
        renderHistory,
        options,
      );
    });

  controlCommand(program, 'diff', 'show what the controller that synced last has missed, or what changes did')
    .argument('[change]', 'a number or transaction id: show what that change did')
    .argument('[later]', 'a second one: compare running as it was after each of the two')
    .addHelpText('after', examples('vts-sim diff', 'vts-sim diff 2', 'vts-sim diff 1 5'))
    .action(async (change: string | undefined, to: string | undefined, options: ControlOptions) => {
      const query = { device: options.device, ...(to === undefined ? { change } : { from: change, to }) };
      await show(connect(options).get<DiffReport>('/diff', query), renderDiff, options);
    });

  controlCommand(program, 'rollback', 'undo changes, as a new change')
    .argument('[change]', 'a number or transaction id: undo it and all after it (default: the latest)')
    .addOption(textOption('--to <change>', 'instead, keep this change and undo all after it'))
    .addHelpText('after', examples('vts-sim rollback', 'vts-sim rollback --to 3'))
    .action(async (change: string | undefined, options: ControlOptions & { to?: string }) => {
      await show(
        connect(options).post<WriteReport>(
          '/rollback',
          { device: options.device },
          { change, to: options.to },
        ),
        renderWrite,
        options,
      );
    });

  controlCommand(
    program,
    'reset',
    'go back to the first configuration, as a new change, and clear the candidate',
  )
    .addHelpText('after', examples('vts-sim reset'))
    .action(async (options: ControlOptions) => {
      await show(
        connect(options).post<WriteReport>('/reset', { device: options.device }, {}),
        renderWrite,
        options,
      );
    });
}

function controlCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .addOption(stateOption())
    .addOption(textOption('--device <name>', 'one device of the lab'))
    .addOption(textOption('--url <url>', 'a remote lab, as https://HOST:8888'))
    .addOption(textOption('--user <name>', 'the user of the remote lab', DEFAULTS.user))
    .addOption(textOption('--password <password>', 'its password', DEFAULTS.password))
    .addOption(textOption('--ca <file>', `the certificate of the remote lab: its ${CERTIFICATE_FILE}`))
    .addOption(option('--insecure', 'do not check the certificate of the remote lab'))
    .addOption(jsonOption());
}

function connect({ state, url, user, password, ca, insecure = false }: ControlOptions): ControlClient {
  const folder = new StateFolder(state);
  if (url === undefined) return ControlClient.local(folder);
  const trusted = ca === undefined ? folder.read(CERTIFICATE_FILE) : readTextFile(ca, warn);
  return ControlClient.remote({ url, user, password, insecure, ca: trusted });
}

async function show<Report>(
  answer: Promise<Report>,
  render: (report: Report) => string[],
  { json }: ControlOptions,
): Promise<void> {
  const report = await answer;
  if (json) printJson(report);
  else print(render(report));
}

function eventHelp(): string {
  const rows = vtsBehaviour.events.flatMap(({ name, description, parameters }) => [
    [name, description],
    ...Object.entries(parameters).map(([parameter, meaning]) => [`  ${parameter}=`, meaning]),
  ]);
  return table(rows).join('\n');
}
