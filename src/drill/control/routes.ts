import { z } from 'zod';
import type { Login } from '../../common/credentials.js';
import type { Log } from '../../common/log.js';
import { inSlices } from '../../common/work.js';
import { deviceStatusOf } from '../../http/control/reports.js';
import { PLAIN, route, type Route } from '../../http/control/route.js';
import { deviceNamed } from '../../http/served-device.js';
import type { ConsoleDrills } from './console-drills.js';
import { drillRunReportShape, drillsReportShape } from './documents.js';

/** The routes with which the console leads a person through a drill, and the way to stop those that are under way. */
export function drillRoutes(
  lab: Login & { readonly state: string },
  log: Log,
): { readonly routes: Route[]; readonly stop: () => Promise<void> } {
  // Loaded when first needed, since most labs never play a drill.
  let loaded: Promise<ConsoleDrills> | undefined;
  const load = (): Promise<ConsoleDrills> =>
    (loaded ??= import('./console-drills.js').then(({ ConsoleDrills }) => new ConsoleDrills(lab, log)));
  const ofRun = { ...PLAIN, path: '/drill-run', response: drillRunReportShape };
  const routes = [
    route(
      {
        ...PLAIN,
        method: 'get',
        path: '/drills',
        summary: 'The drills that come with vts-sim, and whether each suits the device',
        response: drillsReportShape,
      },
      async ({ devices, query }) =>
        (await load()).list(await inSlices(deviceStatusOf(deviceNamed(devices, query.device)))),
    ),
    route(
      {
        ...ofRun,
        method: 'post',
        path: '/drills/:name',
        summary: "Resets the device and starts a drill, in which a person runs the controller's steps",
        body: z.strictObject({
          nsoDevice: z
            .string()
            .min(1)
            .max(200)
            .optional()
            .describe("NSO's name for the device (default: the lab's)"),
        }),
      },
      async ({ devices, query, name, body }) =>
        (await load()).start(
          name,
          await inSlices(deviceStatusOf(deviceNamed(devices, query.device))),
          body.nsoDevice,
        ),
    ),
    route(
      { ...ofRun, method: 'get', summary: "The device's drill: the steps so far, and what it waits for" },
      async ({ device }) => (await loaded)?.report(device().name) ?? { device: device().name, run: null },
    ),
    route(
      {
        ...ofRun,
        method: 'post',
        path: '/drill-run/done',
        summary: 'Says that the person has done the task, which is then graded',
        body: z.strictObject({ task: z.int().describe('Its number') }),
      },
      async ({ device, body }) => (await load()).markDone(device().name, body.task),
    ),
    route({ ...ofRun, method: 'delete', summary: 'Stops the drill, and forgets it' }, async ({ device }) =>
      (await load()).close(device().name),
    ),
  ];
  return { routes, stop: async () => (await loaded)?.stop() };
}
