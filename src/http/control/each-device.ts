import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Simulator } from '../../simulator/simulator.js';
import { ALL_DEVICES } from '../lab-address.js';
import { deviceNamed, type ServedDevice } from '../served-device.js';
import { type FleetReport, fleetReportShape } from './documents.js';
import { controlStatus, errorReportOf } from './errors.js';
import {
  accessTo,
  deviceQuery,
  NO_QUERY,
  route,
  type Route,
  type RouteRequest,
  type RouteSpec,
} from './route.js';

/** Makes two routes: one for a single device, and one below `/all` that does the same to every device. */
export function oneOrAll<Body, Response>(
  spec: Omit<RouteSpec<unknown, Body, Response>, 'query'>,
  handle: (request: RouteRequest<unknown, Body>) => NoInfer<Response> | Promise<NoInfer<Response>>,
): Route[] {
  const remedy = `name one with --device or give --all (in a URL, ?device=NAME or ${ALL_DEVICES}/...)`;
  return [
    route({ ...spec, query: deviceQuery }, (request) => {
      const { simulator } = deviceNamed(request.devices, request.query.device, remedy).netconf;
      return handle({ ...request, ...accessTo(() => simulator, request.author) });
    }),
    route(
      {
        ...spec,
        path: ALL_DEVICES + spec.path,
        summary: `${spec.summary}, for each device`,
        query: NO_QUERY,
        response: fleetReportShape(spec.response),
      },
      (request) =>
        forEachDevice(request.devices, async (simulator) =>
          handle({ ...request, ...accessTo(() => simulator, request.author) }),
        ),
    ),
  ];
}

/**
 * One device's error does not stop the others. They run concurrently, so that a failover of all devices
 * closes their ports at the same time.
 */
async function forEachDevice<Report>(
  devices: readonly ServedDevice[],
  handle: (simulator: Simulator) => Promise<Report>,
): Promise<FleetReport<Report>> {
  const errors: unknown[] = [];
  const pending: Promise<FleetReport<Report>['devices'][number]>[] = [];
  for (const { netconf } of devices) {
    pending.push(
      handle(netconf.simulator).catch((error: unknown) => {
        errors.push(error);
        if (controlStatus(error) === 500) netconf.logFailure(error);
        return { device: netconf.device.name, ...errorReportOf(error) };
      }),
    );
    await nextTurn();
  }
  const reports = await Promise.all(pending);
  // A request that makes sense to no device, such as a misspelt event, is wrong as a whole.
  const isWrong = (error: unknown): boolean => [400, 404].includes(controlStatus(error));
  if (errors.length === devices.length && errors.every(isWrong)) throw errors[0];
  return { devices: reports };
}
