import { UserError, type Warn } from '../../common/errors.js';
import type { Action } from '../../controller/action.js';
import { learnSchema } from '../../controller/device-copy.js';
import { commandsFor } from '../../controller/ncs-cli.js';
import type { ActivityReport, HistoryReport } from '../../http/control/documents.js';
import type { DrillLab } from '../lab-provider.js';
import type { RunnerFactory } from './action-runner.js';
import { inferOutcome, type Traffic } from './infer-outcome.js';

/** The input and output of `--manual`. */
export interface Terminal {
  tell(lines: readonly string[]): void;
  /** Undefined when the input has ended. */
  ask(prompt: string): Promise<string | undefined>;
}

/**
 * Asks a person to run each action in `ncs_cli`. If a step has `say`, its commands are hidden until the
 * person types `?`. Commit commands are always shown.
 */
export function manualRunner(terminal: Terminal, device: string | undefined, warn: Warn): RunnerFactory {
  const ask = async (prompt: string): Promise<string> => {
    const answer = await terminal.ask(prompt);
    if (answer === undefined) {
      throw new UserError('the input has ended, and --manual needs a person to press Enter');
    }
    return answer.trim();
  };
  return async (drillLab) => {
    const schema = await learnSchema(drillLab.endpoint, warn);
    const show = (action: Action): void =>
      terminal.tell([
        'In ncs_cli -J:',
        ...commandsFor(action, device ?? drillLab.device, schema, warn).map((line) => `  ${line}`),
      ]);
    return {
      async run(action, isExplained) {
        const readTraffic = await watch(drillLab);
        if (!isExplained || 'changes' in action) show(action);
        while ((await ask('Press Enter when you have done it, or ? to see the commands: ')) !== '') {
          show(action);
        }
        const first = inferOutcome(action, await readTraffic());
        if (!first.hasNoTraffic) return first;
        await ask('Nothing has reached the simulator. Press Enter when it should have: ');
        return inferOutcome(action, await readTraffic());
      },
    };
  };
}

/** Starts watching the device. The returned function reports the traffic since this call. */
async function watch({ lab }: DrillLab): Promise<() => Promise<Traffic>> {
  const before = await lab.deviceStatus();
  const { lastNumber } = await lab.get<ActivityReport>('/activity');
  return async () => {
    const { acts } = await lab.get<ActivityReport>('/activity', { after: lastNumber });
    const after = await lab.deviceStatus();
    const limit = after.lastChange.number - before.lastChange.number;
    const { changes } = limit > 0 ? await lab.get<HistoryReport>('/history', { limit }) : { changes: [] };
    const earlier = new Set(before.controllers.map(({ syncedAt }) => syncedAt));
    return {
      rpcs: acts,
      hasWritten: changes.some(({ source }) => source === 'netconf'),
      hasReadAll: after.controllers.some(({ syncedAt }) => !earlier.has(syncedAt)),
    };
  };
}
