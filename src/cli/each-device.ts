import { type Command, Option } from 'commander';
import { UserError } from '../common/errors.js';
import { count } from '../common/wording.js';
import type { ControlClient } from '../http/control/client.js';
import type { DeviceRefusal, FleetReport } from '../http/control/documents.js';
import { connect, controlCommand, type ControlOptions } from './connection.js';
import { ANSWER_IS_NO } from './exit-status.js';
import { print, printJson } from './output.js';

export interface FleetCommandOptions extends ControlOptions {
  readonly all?: boolean;
}

/** A command for one device of a lab, or for all. */
export function fleetCommand(parent: Command, name: string, description: string): Command {
  // `--all` ignores VTS_SIM_ALL: someone who sets that for `drill run` must not reset a whole fleet by it.
  return controlCommand(parent, name, description)
    .addOption(new Option('--all', 'every device of the lab; if one refuses, the others still run'))
    .hook('preAction', (command) => {
      if (command.opts().all === true && command.getOptionValueSource('device') === 'cli') {
        throw new UserError('give --device or --all, not both');
      }
    });
}

/** Sends a request to the lab and prints the answer: one `Report`, or with `--all` one for each device. */
export async function showEach<Report extends { device: string }>(
  ask: (lab: ControlClient) => Promise<Report | FleetReport<Report>>,
  render: (report: Report) => string[],
  options: FleetCommandOptions,
): Promise<void> {
  const lab = connect(options);
  const answer = await ask(options.all ? lab.forAllDevices() : lab);
  const reports = 'device' in answer ? [answer] : answer.devices;
  const isRefusal = (report: Report | DeviceRefusal): report is DeviceRefusal => 'error' in report;
  const refused = reports.filter(isRefusal).length;
  if (refused > 0) process.exitCode = ANSWER_IS_NO;
  if (options.json) return printJson(answer);
  print([
    ...reports.flatMap((each) =>
      isRefusal(each) ? `${each.device}: refused: ${each.error.message}` : render(each),
    ),
    ...(refused > 0 ? [`${refused} of ${count(reports.length, 'device')} refused.`] : []),
  ]);
}
