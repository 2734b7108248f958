import { required, type Warn } from '../common/errors.js';
import type { Endpoint } from '../ssh/client.js';
import type { SchemaSources } from '../yang/load.js';
import type { Action } from './action.js';
import { Controller } from './controller.js';
import { type DeviceOutcome, isNegative, type NetworkOutcome } from './outcome.js';

export interface NetworkSettings {
  readonly cdb: string;
  /** The address of a device, and the login to it. */
  readonly endpointOf: (device: string) => Endpoint;
  /** The NED's modules. If absent, the modules are downloaded from the devices. */
  readonly ned?: SchemaSources | undefined;
  /** Whether to send `<validate>` before committing the candidate. */
  readonly validate: boolean;
}

/** A stand-in for NSO's device manager, for any number of devices. */
export class Network {
  constructor(
    private readonly settings: NetworkSettings,
    private readonly warn: Warn,
  ) {}

  /** Performs an action on each of `devices`. */
  async perform(action: Action, devices: readonly string[]): Promise<NetworkOutcome> {
    const outcomes: DeviceOutcome[] = [];
    for (const device of devices) {
      const settings = { ...this.settings, device, endpoint: this.settings.endpointOf(device) };
      outcomes.push({ device, ...(await new Controller(settings, this.warn).perform(action)) });
    }
    return { ...required(outcomes.find(isNegative) ?? outcomes[0], 'a device'), devices: outcomes };
  }
}
