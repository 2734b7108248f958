import { cliWord } from '../controller/ncs-cli.js';
import { attribute, textElement } from '../xml/writer.js';

/** What NSO 5 and later call the package that `ned export` builds. NSO 4 has one id for all NETCONF NEDs. */
export const OWN_NED_ID = 'vts-sim-nc-2.6';
export const NSO_4_NED_ID = 'netconf';

const AUTHGROUP = 'vtc-auth';

export interface Onboarding {
  readonly host: string;
  readonly devices: readonly {
    readonly name: string;
    readonly port: number;
    readonly nedId: string | undefined;
  }[];
  readonly user: string;
  /** If undefined, the commands show a placeholder. The same goes for `nedId`. */
  readonly password: string | undefined;
}

/** For `ncs_cli -J`, as in section 3.4 of the VTS guide, or for `ncs_cli -C`. */
export function onboardingCommands(
  { host, devices, user, password }: Onboarding,
  style: 'J' | 'C' = 'J',
): string[] {
  const word = (text: string | undefined, what = ''): string =>
    text === undefined ? `<your ${what}>` : cliWord(text);
  const settings = [
    `devices authgroups group ${AUTHGROUP} default-map remote-name ${word(user)} remote-password ${word(password, 'password')}`,
    ...devices.flatMap(({ name, port, nedId }) => [
      `devices device ${word(name)} address ${word(host)} port ${port} authgroup ${AUTHGROUP} device-type netconf ned-id ${word(nedId, 'ned-id')}`,
      `devices device ${word(name)} state admin-state unlocked`,
    ]),
  ];
  // `devices fetch-ssh-host-keys` would also replace the keys of every other device that this NSO has.
  const actions = devices.flatMap(({ name }) =>
    ['ssh fetch-host-keys', 'sync-from'].map((action) => `devices device ${word(name)} ${action}`),
  );
  // In the C style a setting enters the submode of its list entry, and `top` leaves it.
  return style === 'C'
    ? ['config', ...settings.flatMap((line) => [line, 'top']), 'commit', 'end', ...actions]
    : [
        'configure',
        ...settings.map((line) => `set ${line}`),
        'commit',
        ...actions.map((line) => `request ${line}`),
      ];
}

/** The same configuration as XML, for NSO's `load merge`. */
export function onboardingXml({ host, devices, user, password = '' }: Onboarding): string[] {
  const within = (name: string, lines: readonly string[], attributes = ''): string[] => [
    `<${name}${attributes}>`,
    ...lines.map((line) => `  ${line}`),
    `</${name}>`,
  ];
  const namespaceOf = (nedId: string): string =>
    nedId === NSO_4_NED_ID ? 'http://tail-f.com/ns/ncs-ned' : `http://tail-f.com/ns/ned-id/${nedId}`;
  const login = within('default-map', [
    textElement('remote-name', user),
    textElement('remote-password', password),
  ]);
  const entries = devices.flatMap(({ name, port, nedId = OWN_NED_ID }) =>
    within('device', [
      ...Object.entries({ name, address: host, port: String(port), authgroup: AUTHGROUP }).map(
        ([leaf, value]) => textElement(leaf, value),
      ),
      ...within(
        'device-type',
        within('netconf', [textElement('ned-id', `id:${nedId}`, attribute('xmlns:id', namespaceOf(nedId)))]),
      ),
      ...within('state', [textElement('admin-state', 'unlocked')]),
    ]),
  );
  const content = [
    ...within('authgroups', within('group', [textElement('name', AUTHGROUP), ...login])),
    ...entries,
  ];
  return within(
    'config',
    within('devices', content, ' xmlns="http://tail-f.com/ns/ncs"'),
    ' xmlns="http://tail-f.com/ns/config/1.0"',
  );
}
