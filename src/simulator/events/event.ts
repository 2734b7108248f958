import type { Work } from '../../common/work.js';
import type { Origin } from '../../device/author.js';
import type { DeviceState, PlannedChange } from '../../device/behaviour/behaviour.js';
import type { Committed } from '../../device/datastores/running.js';

export interface EventSpec {
  readonly name: string;
  readonly description: string;
  /** The description of each parameter, by name. All are optional. */
  readonly parameters: Readonly<Record<string, string>>;
}

export interface EventOutcome {
  readonly summary: string;
  readonly committed?: Committed | undefined;
}

/** An out-of-band change that is computed from the device's state and the event's parameters alone. */
export interface DeviceEvent extends EventSpec {
  /** The writer that the event imitates. Without `user`, the change is recorded under the user who injects it. */
  readonly author: Origin & { readonly user?: string };
  /** `parameters` has only names that the event declares. A plan that can take long is a `Work`. */
  plan(state: DeviceState, parameters: ReadonlyMap<string, string>): PlannedChange | Work<PlannedChange>;
}
