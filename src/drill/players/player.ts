import type { Action, DeviceManager } from '../../controller/action.js';
import { isNo, type Outcome } from '../../controller/outcome.js';
import type { Observation } from '../judge.js';
import type { Stage } from '../venue.js';

/** Who takes a drill's controller steps. */
export interface Player {
  /** `isExplained` says that the drill has told the situation, which is all that a person should need. */
  play(action: Action, isExplained: boolean): Promise<Observation>;
}

/** Gives the player for one drill. */
export type Casting = (stage: Stage) => Promise<Player>;

export function playerOf(manager: DeviceManager): Player {
  return { play: async (action) => observationOf(await manager.perform(action)) };
}

export function observationOf(outcome: Outcome): Observation {
  const { result, info, diff } = outcome;
  const isFailure = isNo(outcome) || result === 'unsupported';
  return {
    summary: isFailure && info ? `${result}: ${info}` : result,
    isFailure,
    result,
    message: info,
    diff,
  };
}
