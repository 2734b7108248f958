import type { Warn } from '../../common/errors.js';
import { listing } from '../../common/wording.js';
import type { Action } from '../../controller/action.js';
import { CommitFile } from '../../controller/commit/commit-file.js';
import { isNegative, type Outcome } from '../../controller/outcome.js';
import type { ControllerSpec } from '../drill.js';
import type { Observation } from '../expectations.js';
import type { DrillDevice, DrillLab } from '../lab-provider.js';

/** Runs a drill's controller steps: through the built-in controller, a real NSO or a person. */
export interface ActionRunner {
  /**
   * Returns what was observed for each device or, for a commit, once for the whole transaction. `isExplained`
   * is true if the step has `say`, from which a person should be able to work out the commands.
   */
  run(action: Action, devices: readonly DrillDevice[], isExplained: boolean): Promise<Observation[]>;
}

/** Creates the runner of a drill's main controller, or says why it cannot play that controller. */
export type RunnerFactory = (
  drillLab: DrillLab,
  controller: ControllerSpec,
) => Promise<ActionRunner | { readonly skipReason: string }>;

/** Why the user's NSO cannot play this controller, if it cannot. `nsoDevice` is the value of `--nso-device`. */
export function whyNsoCannotPlay(
  deviceCount: number,
  { user, modules }: ControllerSpec,
  nsoDevice: string | undefined,
): string | undefined {
  if (modules) {
    return `it needs a NED with only ${listing(modules)}, and a drill does not change your NSO's NED`;
  }
  if (user !== undefined) {
    return `the controller must log in as ${user}, and a drill does not change your NSO's authgroup`;
  }
  if (nsoDevice !== undefined && deviceCount > 1) {
    return `it has ${deviceCount} devices, and --nso-device names only one`;
  }
  return undefined;
}

/** Those of a step's devices that its action is for. The data of a commit may name only some of them. */
export function devicesOf(
  action: Action,
  allowed: readonly DrillDevice[],
  warn: Warn,
): readonly DrillDevice[] {
  if (action.name !== 'commit') return allowed;
  const names = new CommitFile(action.changes, warn).devicesAmong(allowed.map(({ name }) => name));
  return allowed.filter(({ name }) => names.includes(name));
}

export function observationOf(outcome: Outcome): Observation {
  const { result, info, outOfBand } = outcome;
  const diff = outOfBand ? [...outOfBand, ...(outcome.diff ?? [])] : outcome.diff;
  const isFailure = isNegative(outcome) || result === 'unsupported';
  return {
    summary: isFailure && info ? `${result}: ${info}` : result,
    isFailure,
    result,
    message: info,
    diff,
  };
}
