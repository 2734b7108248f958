import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Simulator } from '../../simulator/simulator.js';
import { ALL_DEVICES } from '../lab-address.js';
import { deviceNamed, type ServedDevice } from '../served-device.js';
import { type FleetReport, fleetReport } from './documents.js';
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

/** A route for one device, and its twin below `/all`, which does the same to each device. */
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
        response: fleetReport(spec.response),
      },
      (request) =>
        forEachDevice(request.devices, async (simulator) =>
          handle({ ...request, ...accessTo(() => simulator, request.author) }),
        ),
    ),
  ];
}

/** Goes on past a refusal. None waits for another, since an outage of each must be an outage of all at once. */
async function forEachDevice<Report>(
  devices: readonly ServedDevice[],
  act: (simulator: Simulator) => Promise<Report>,
): Promise<FleetReport<Report>> {
  const errors: unknown[] = [];
  const pending: Promise<FleetReport<Report>['devices'][number]>[] = [];
  for (const { netconf } of devices) {
    pending.push(
      act(netconf.simulator).catch((error: unknown) => {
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
