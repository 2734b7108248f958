import { hostname } from 'node:os';
import { formatEndpoint, isLoopback, isWildcard } from '../common/network.js';
import { DEFAULTS, hasOwnModules } from '../lab/defaults.js';
import type { Lab, LabOptions } from '../lab/lab.js';
import { table } from './output.js';

/** What `serve` tells a person once the lab is ready. A password of the user's own is never printed. */
export function banner(
  { address, httpUrl, isNew, devices, fingerprints }: Lab,
  options: LabOptions,
): string[] {
  const password = options.password === DEFAULTS.password ? options.password : '<your password>';
  const host = isWildcard(address) ? hostname() : address;
  const nedId = hasOwnModules(options) ? '<your ned-id>' : 'vts-sim-nc-2.6';
  const state = options.state === DEFAULTS.state ? '' : ` --state ${shellWord(options.state)}`;
  return [
    'vts-sim is ready.',
    '',
    ...table([
      ...devices.map(({ name, port }) => ['NETCONF', `${formatEndpoint(address, port)} (device ${name})`]),
      ['REST API', `${httpUrl}/api/running`],
      ['Login', `${options.user} / ${password}`],
      ...fingerprints.map(({ algorithm, md5 }) => ['Host key', `${algorithm.padEnd(11)} ${md5}`]),
      ['State', `${options.state} (${isNew ? 'new' : 'as it was left'})`],
    ]),
    '',
    `To onboard it, in ncs_cli -u admin (on NSO 4 the ned-id is netconf):`,
    '',
    '  configure',
    `  set devices authgroups group vtc-auth default-map remote-name ${cliWord(options.user)} remote-password ${password}`,
    ...devices.flatMap(({ name, port }) => [
      `  set devices device ${name} address ${host} port ${port} authgroup vtc-auth device-type netconf ned-id ${nedId}`,
      `  set devices device ${name} state admin-state unlocked`,
    ]),
    '  commit',
    '  request devices fetch-ssh-host-keys',
    ...devices.map(({ name }) => `  request devices device ${name} sync-from`),
    '',
    ...(isLoopback(address) ? ['For an NSO on another host, add --host 0.0.0.0 and a --password.'] : []),
    ...(hasOwnModules(options) ? [] : [`To put it out of sync: npx vts-sim inject site-created${state}`]),
  ];
}

const PLAIN_WORD = /^[\w./@-]+$/;

function cliWord(text: string): string {
  return PLAIN_WORD.test(text) ? text : JSON.stringify(text);
}

function shellWord(text: string): string {
  return PLAIN_WORD.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
