import { HTTPException } from 'hono/http-exception';
import { listing, quote } from '../common/wording.js';
import { isPauseDue, type Work } from '../common/work.js';
import type { NetconfServer } from '../netconf/server.js';

export interface ServedDevice {
  readonly netconf: NetconfServer;
  readonly port: number;
  readonly callHome?: CallHomeState | undefined;
}

interface CallHomeState {
  readonly address: string;
  readonly state: 'waiting' | 'calling' | 'connected';
  readonly error: string | null;
  readonly hostKey: string;
}

/** The device of that name, or all if there is no name. */
export function devicesNamed(
  devices: readonly ServedDevice[],
  name: string | undefined,
): readonly ServedDevice[] {
  const found = devices.filter(({ netconf }) => name === undefined || netconf.device.name === name);
  if (found.length > 0) return found;
  throw new HTTPException(404, {
    message: `there is no device ${quote(name ?? '')}; this lab has ${namesOf(devices)}`,
  });
}

/** The name may be left out if the lab has only one device. `remedy` tells the user how to give a name. */
export function deviceNamed(
  devices: readonly ServedDevice[],
  name: string | undefined,
  remedy = 'name one with --device (in a URL, ?device=NAME)',
): ServedDevice {
  const [only, second] = devicesNamed(devices, name);
  if (only && !second) return only;
  throw new HTTPException(400, { message: `this lab has ${devices.length} devices; ${remedy}` });
}

function namesOf(devices: readonly ServedDevice[]): string {
  return listing(devices.map(({ netconf }) => netconf.device.name));
}

/** Comes before asking many devices who is in sync, since finding that out can take long. */
export function* findDrifts(devices: readonly ServedDevice[]): Work<void> {
  for (const { netconf } of devices) {
    yield* netconf.simulator.controllers.findDrifts();
    if (isPauseDue()) yield;
  }
}
