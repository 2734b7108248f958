import { hostname } from 'node:os';
import { required } from '../common/errors.js';
import { formatEndpoint, isLoopback, isWildcard } from '../common/network.js';
import { listing } from '../common/wording.js';
import { devicePrefix } from '../http/lab-address.js';
import { DEFAULTS, hasOwnModules } from '../lab/defaults.js';
import type { DeviceSpec } from '../lab/device-spec.js';
import type { Lab, LabOptions } from '../lab/lab.js';
import { onboardingCommands, OWN_NED_ID } from '../ned/onboarding.js';
import { shellWord, table } from './output.js';

const MOST_LISTED = 8;

/** The text that `serve` prints once the lab is ready. It shows the password only if that is the default. */
export function banner(
  { address, httpUrl, isNew, otherUsers, devices, fingerprints }: Lab,
  options: LabOptions,
): string[] {
  const password = options.password === DEFAULTS.password ? options.password : undefined;
  const host = isWildcard(address) ? hostname() : address;
  const first = required(devices[0], 'the first device');
  const isFleet = devices.length > 1;
  const called = new Set(devices.flatMap(({ callHome }) => callHome ?? []));
  const nedId = hasOwnModules(first) ? undefined : OWN_NED_ID;
  const state = options.state === DEFAULTS.state ? '' : ` --state ${shellWord(options.state)}`;
  const device = isFleet ? ` --device ${first.name}` : '';
  const onboardingFlags = [
    host !== DEFAULTS.host && ` --host ${shellWord(host)}`,
    first.port !== DEFAULTS.port && ` --port ${first.port}`,
    first.name !== DEFAULTS.device && ` --device ${first.name}`,
    options.user !== DEFAULTS.user && ` --user ${shellWord(options.user)}`,
    password === undefined && ' --password <your password>',
    nedId === undefined && ' --ned-id <your ned-id>',
  ]
    .filter(Boolean)
    .join('');
  return [
    'vts-sim is ready.',
    '',
    ...table([
      ...endpointsOf(address, devices).map((endpoint) => ['NETCONF', endpoint]),
      ...(called.size > 0 ? [['Calls home to', listing(called)]] : []),
      ['Console', `${httpUrl}/`],
      ['REST API', `${httpUrl}${isFleet ? devicePrefix(first.name) : ''}/api/running`],
      ['Login', `${options.user} / ${password ?? '<your password>'}`],
      ...(otherUsers.length > 0 ? [['Other users', listing(otherUsers)]] : []),
      ...fingerprints.map(({ algorithm, md5 }) => ['Host key', `${algorithm.padEnd(11)} ${md5}`]),
      ...(isFleet && called.size > 0
        ? [['', 'A device that calls home has its own ed25519 key; see vts-sim status --json']]
        : []),
      ['State', `${options.state} (${isNew ? 'new' : 'as it was left'})`],
    ]),
    '',
    `To onboard ${isFleet ? first.name : 'it'}, in ncs_cli -J -u admin (on NSO 4 the ned-id is netconf):`,
    '',
    ...onboardingCommands({ host, devices: [{ ...first, nedId }], user: options.user, password }).map(
      (line) => `  ${line}`,
    ),
    '',
    ...(nedId === undefined ? [] : ['NSO needs the NED first: npx vts-sim ned export --out ned']),
    `For the C-style commands of ncs_cli -C: npx vts-sim ned onboarding --c-style${onboardingFlags}`,
    ...(isFleet
      ? ['To onboard all devices, run vts-sim ned onboarding with the same --port and --devices or --lab.']
      : []),
    ...(isLoopback(address) ? ['For an NSO on another host, add --host 0.0.0.0 and a --password.'] : []),
    ...(hasOwnModules(first)
      ? []
      : [`To put it out of sync: npx vts-sim inject site-created${device}${state}`]),
  ];
}

/** One line for each device. A large fleet is shortened to its first and last device. */
function endpointsOf(address: string, devices: readonly DeviceSpec[]): string[] {
  const lines = devices.map(({ name, port }) => `${formatEndpoint(address, port)} (device ${name})`);
  if (lines.length <= MOST_LISTED) return lines;
  return lines.toSpliced(
    1,
    lines.length - 2,
    `... ${lines.length - 2} more; vts-sim status --json lists them`,
  );
}
