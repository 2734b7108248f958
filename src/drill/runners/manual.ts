import type { Warn } from '../../common/errors.js';
import { commandsFor } from '../../controller/ncs-cli.js';
import type { ActivityReport, HistoryReport } from '../../http/control/documents.js';
import { childrenOf } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { type DrillDevice, schemaOfLab } from '../lab-provider.js';
import { devicesOf, type RunnerFactory, whyNsoCannotPlay } from './action-runner.js';
import { inferOutcomes, type Inferred, type Traffic } from './infer-outcome.js';

const GET_CONFIG_PARAMETERS = ['running', 'with-defaults', 'with-inactive'];

/** A controller's action that a person is to run in `ncs_cli`. */
export interface Task {
  /** NSO's names of the devices that it is for. Undefined if the lab has only one. */
  readonly devices: readonly string[] | undefined;
  readonly commands: readonly string[];
  /** The step has `say`, from which the person should work out the commands. A commit's are never hidden. */
  readonly hidesCommands: boolean;
}

/** The person who runs the controller's steps, at a terminal or in the console. */
export interface Trainee {
  /** Resolves when they say that they have done it. */
  perform(task: Task): Promise<void>;
  /** Tells them that nothing has reached the simulator, and resolves when they say that it should have. */
  retry(task: Task): Promise<void>;
}

/** Asks a person to run each action in `ncs_cli`, and grades that by what reaches the simulator. */
export function manualRunner(trainee: Trainee, nsoDevice: string | undefined, warn: Warn): RunnerFactory {
  return async (drillLab, controller) => {
    const skipReason = whyNsoCannotPlay(drillLab.devices.length, controller, nsoDevice);
    if (skipReason !== undefined) return { skipReason };
    const schema = await schemaOfLab(drillLab);
    return {
      async run(action, allowed, isExplained) {
        const devices = devicesOf(action, allowed, warn);
        const names = devices.map(({ name }) => nsoDevice ?? name);
        const task = {
          devices: drillLab.devices.length > 1 ? names : undefined,
          commands: commandsFor(action, names, schema, warn),
          hidesCommands: isExplained && !('changes' in action),
        };
        const readers = await Promise.all(devices.map((device) => watch(device, schema)));
        const observe = async (): Promise<Inferred[]> =>
          inferOutcomes(action, await Promise.all(readers.map((readTraffic) => readTraffic())));
        await trainee.perform(task);
        const first = await observe();
        if (!first.some(({ hasNoTraffic }) => hasNoTraffic)) return first;
        await trainee.retry(task);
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
