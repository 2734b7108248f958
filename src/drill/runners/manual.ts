import { UserError, type Warn } from '../../common/errors.js';
import { listing } from '../../common/wording.js';
import { commandsFor } from '../../controller/ncs-cli.js';
import type { ActivityReport, HistoryReport } from '../../http/control/documents.js';
import { childrenOf } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { type DrillDevice, schemaOfLab } from '../lab-provider.js';
import { devicesOf, type RunnerFactory, whyNsoCannotPlay } from './action-runner.js';
import { inferOutcomes, type Inferred, type Traffic } from './infer-outcome.js';

const GET_CONFIG_PARAMETERS = ['running', 'with-defaults', 'with-inactive'];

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
export function manualRunner(terminal: Terminal, nsoDevice: string | undefined, warn: Warn): RunnerFactory {
  const ask = async (prompt: string): Promise<string> => {
    const answer = await terminal.ask(prompt);
    if (answer === undefined) {
      throw new UserError('the input has ended, and --manual needs a person to press Enter');
    }
    return answer.trim();
  };
  return async (drillLab, controller) => {
    const skipReason = whyNsoCannotPlay(drillLab, controller, nsoDevice);
    if (skipReason !== undefined) return { skipReason };
    const schema = await schemaOfLab(drillLab);
    return {
      async run(action, allowed, isExplained) {
        const devices = devicesOf(action, allowed, warn);
        const names = devices.map(({ name }) => nsoDevice ?? name);
        const show = (): void =>
          terminal.tell([
            'In ncs_cli -J:',
            ...commandsFor(action, names, schema, warn).map((line) => `  ${line}`),
          ]);
        const readers = await Promise.all(devices.map((device) => watch(device, schema)));
        const observe = async (): Promise<Inferred[]> =>
          inferOutcomes(action, await Promise.all(readers.map((readTraffic) => readTraffic())));
        if (!isExplained || 'changes' in action) show();
        else if (drillLab.devices.length > 1) terminal.tell([`On ${listing(names)}.`]);
        while ((await ask('Press Enter when you have done it, or ? to see the commands: ')) !== '') show();
        const first = await observe();
        if (!first.some(({ hasNoTraffic }) => hasNoTraffic)) return first;
        await ask('Nothing has reached the simulator. Press Enter when it should have: ');
        return observe();
      },
    };
  };
}

/** Starts watching the device. The returned function reports the traffic since this call. */
async function watch({ control }: DrillDevice, { root }: Schema): Promise<() => Promise<Traffic>> {
  const before = await control.deviceStatus();
  const { lastNumber } = await control.get<ActivityReport>('/activity');
  const topNodes = childrenOf(root).map(({ name }) => name);
  // The filter of a full read ends at top-level nodes, and that of a partial one further down.
  const readsAll = ({ operation, subjects }: Traffic['rpcs'][number]): boolean =>
    operation === 'get-config' &&
    (subjects.some((name) => topNodes.includes(name)) ||
      subjects.every((name) => GET_CONFIG_PARAMETERS.includes(name)));
  return async () => {
    const { acts } = await control.get<ActivityReport>('/activity', { after: lastNumber });
    const after = await control.deviceStatus();
    const limit = after.lastChange.number - before.lastChange.number;
    const { changes } = limit > 0 ? await control.get<HistoryReport>('/history', { limit }) : { changes: [] };
    return {
      rpcs: acts,
      hasWritten: changes.some(({ source }) => source === 'netconf'),
      hasReadAll: acts.some(readsAll),
    };
  };
}
