import type { Action, DeviceManager } from '../../controller/action.js';
import { isNegative, type Outcome } from '../../controller/outcome.js';
import type { Observation } from '../expectations.js';
import type { DrillLab } from '../lab-provider.js';

/** Runs a drill's controller steps: through the built-in controller, a real NSO or a person. */
export interface ActionRunner {
  /**
   * `isExplained` is true if the step has `say`, from which a person should be able to work out the commands.
   */
  run(action: Action, isExplained: boolean): Promise<Observation>;
}

/** Creates the runner for one drill. */
export type RunnerFactory = (drillLab: DrillLab) => Promise<ActionRunner>;

export function runnerOf(manager: DeviceManager): ActionRunner {
  return { run: async (action) => observationOf(await manager.perform(action)) };
}

export function observationOf(outcome: Outcome): Observation {
  const { result, info, diff } = outcome;
  const isFailure = isNegative(outcome) || result === 'unsupported';
  return {
    summary: isFailure && info ? `${result}: ${info}` : result,
    isFailure,
    result,
    message: info,
    diff,
  };
}
