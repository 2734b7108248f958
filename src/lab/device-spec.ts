import { UserError } from '../common/errors.js';
import { DEFAULTS } from './defaults.js';
import type { ModelOptions } from './device-model.js';

export const LAST_PORT = 65_535;
export const MOST_DEVICES = 50_000;

/** A device that a lab is to have. */
export interface DeviceSpec extends ModelOptions {
  readonly name: string;
  /** 0 for any that is free. */
  readonly port: number;
  /** The `HOST:PORT` of the client that it calls (RFC 8071). */
  readonly callHome?: string | undefined;
}

export interface FleetOptions extends ModelOptions {
  /** The port of the first device. */
  readonly port: number;
  readonly callHome?: string | undefined;
  readonly devices?: number | undefined;
  /** The number in the name of the first device, so that several labs can each serve a slice of one fleet. */
  readonly firstDevice?: number | undefined;
  /** A lab file, which names the devices. The other options are then defaults for those devices. */
  readonly lab?: string | undefined;
}

/** Equal devices on consecutive ports. */
export function numberedDevices({
  port,
  devices = 1,
  firstDevice = 1,
  ...model
}: FleetOptions): DeviceSpec[] {
  if (port + devices - 1 > LAST_PORT) {
    throw new UserError(`${devices} devices from port ${port} go past ${LAST_PORT}; choose a lower --port`);
  }
  return Array.from({ length: devices }, (_, index) => ({
    ...model,
    name: `${DEFAULTS.devicePrefix}-${firstDevice + index}`,
    port: port === 0 ? 0 : port + index,
  }));
}
