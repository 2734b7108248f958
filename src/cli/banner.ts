import { hostname } from 'node:os';
import { formatEndpoint, isLoopback, isWildcard } from '../common/network.js';
import { DEFAULTS, hasOwnModules } from '../lab/defaults.js';
import type { Lab, LabOptions } from '../lab/lab.js';
import { onboardingCommands, OWN_NED_ID } from '../ned/onboarding.js';
import { shellWord, table } from './output.js';

/** What `serve` tells a person once the lab is ready. A password of the user's own is never printed. */
export function banner(
  { address, httpUrl, isNew, devices, fingerprints }: Lab,
  options: LabOptions,
): string[] {
  const password = options.password === DEFAULTS.password ? options.password : undefined;
  const host = isWildcard(address) ? hostname() : address;
  const nedId = hasOwnModules(options) ? undefined : OWN_NED_ID;
  const state = options.state === DEFAULTS.state ? '' : ` --state ${shellWord(options.state)}`;
  return [
    'vts-sim is ready.',
    '',
    ...table([
      ...devices.map(({ name, port }) => ['NETCONF', `${formatEndpoint(address, port)} (device ${name})`]),
      ['REST API', `${httpUrl}/api/running`],
      ['Login', `${options.user} / ${password ?? '<your password>'}`],
      ...fingerprints.map(({ algorithm, md5 }) => ['Host key', `${algorithm.padEnd(11)} ${md5}`]),
      ['State', `${options.state} (${isNew ? 'new' : 'as it was left'})`],
    ]),
    '',
    `To onboard it, in ncs_cli -u admin (on NSO 4 the ned-id is netconf):`,
    '',
    ...onboardingCommands({ host, devices, user: options.user, password, nedId }).map((line) => `  ${line}`),
    '',
    ...(isLoopback(address) ? ['For an NSO on another host, add --host 0.0.0.0 and a --password.'] : []),
    ...(hasOwnModules(options) ? [] : [`To put it out of sync: npx vts-sim inject site-created${state}`]),
  ];
}
