import { z } from 'zod';
import { deviceQuery, NO_BODY, NO_QUERY, route, type Route } from '../../http/control/route.js';
import { devicesNamed } from '../../http/served-device.js';
import { DEFAULTS, hasOwnModules } from '../../lab/defaults.js';
import type { DeviceSpec } from '../../lab/device-spec.js';
import { exportNedArchive } from '../export.js';
import { NSO_4_NED_ID, onboardingCommands, OWN_NED_ID } from '../onboarding.js';
import { onboardingReportShape } from './documents.js';

/** What `ned onboarding` and `ned export` give, for a running lab whose `--user` is `user`. */
export function nedRoutes(specs: readonly DeviceSpec[], user: string): Route[] {
  const withOwnModules = new Set(specs.filter(hasOwnModules).map(({ name }) => name));
  return [
    route(
      {
        method: 'get',
        path: '/onboarding',
        summary: 'The ncs_cli commands that add the device to NSO, or all devices if none is named',
        query: deviceQuery.extend({
          host: z
            .string()
            .min(1)
            .max(255)
            .default(DEFAULTS.host)
            .describe('The address at which NSO reaches the lab'),
          style: z.enum(['J', 'C']).default('J').describe('For ncs_cli -J or -C'),
          nsoVersion: z.coerce.number().int().min(4).default(5),
        }),
        body: NO_BODY,
        response: onboardingReportShape,
      },
      ({ devices: served, query: { device, host, style, nsoVersion } }) => {
        const devices = devicesNamed(served, device).map(
          ({
            netconf: {
              device: { name },
            },
            port,
          }) => {
            const exportedId = withOwnModules.has(name) ? undefined : OWN_NED_ID;
            return { name, port, nedId: nsoVersion === 4 ? NSO_4_NED_ID : exportedId };
          },
        );
        return {
          commands: onboardingCommands({ host, devices, user, password: undefined }, style),
          needsOwnNed: devices.some(({ name }) => withOwnModules.has(name)),
        };
      },
    ),
    route(
      {
        method: 'get',
        path: '/ned',
        summary: 'The VTS modules, and a script that builds a NED of them',
        query: NO_QUERY,
        body: NO_BODY,
        response: z.instanceof(Uint8Array),
        download: { type: 'application/gzip', name: 'vts-sim-ned.tar.gz' },
      },
      exportNedArchive,
    ),
  ];
}
