import type { Action, DeviceManager } from '../../controller/action.js';
import { isNegative, type Outcome } from '../../controller/outcome.js';
import type { Observation } from '../expectations.js';
import type { DrillLab } from '../lab-provider.js';

/** Who takes a drill's controller steps. */
export interface ActionRunner {
  /** `isExplained` says that the drill has told the situation, which is all that a person should need. */
  run(action: Action, isExplained: boolean): Promise<Observation>;
}

/** Gives the player for one drill. */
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
