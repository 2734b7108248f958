import type { Log } from './common/log.js';
import { drillRoutes } from './drill/control/routes.js';
import { type Lab, type LabOptions, startLab } from './lab/lab.js';
import { nedRoutes } from './ned/control/routes.js';

/** Starts a lab whose control API also has the routes of the layers above it: drills, onboarding and the NED. */
export async function serveLab(options: LabOptions, log: Log): Promise<Lab> {
  const drills = drillRoutes(options, log);
  const lab = await startLab(options, log, (specs) => [...drills.routes, ...nedRoutes(specs, options.user)]);
  return { ...lab, stop: () => drills.stop().finally(() => lab.stop()) };
}
