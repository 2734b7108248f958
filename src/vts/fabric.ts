import type { Cursor } from '../data/tree/cursor.js';
import type { DeviceState } from '../device/behaviour/behaviour.js';
import type { OperFlags } from '../device/oper-flags.js';
import { having, select, valueAt, valuesAt } from './by-name.js';
import type { FabricReport } from './control/documents.js';
import { LINK_DOWN } from './oper-flags.js';
import { has, optionalValue } from './optional-nodes.js';
import { switchPairsOf } from './pairs.js';
import { CABLE_ROW, DEVICE, HOST, HOST_CABLE, PAIR, SITE, SITE_ID } from './paths.js';
import { EDITED, MISSED } from './switches/state/overrides.js';

/** The most sites in a report, and the most switches and hosts of each site. */
const MOST_REPORTED = 40;

type Site = FabricReport['sites'][number];

/**
 * The fabric that the console draws. A user's own VTS modules may lack any of these nodes, and that part is
 * left out.
 */
export function fabricOf({ root, operFlags }: DeviceState): FabricReport {
  let isCut = false;
  const some = <T>(items: readonly T[]): T[] => {
    isCut ||= items.length > MOST_REPORTED;
    return items.slice(0, MOST_REPORTED);
  };
  const sites = some(has(root, `${SITE}/id`) ? select(root, SITE) : []).map((site): Site => {
    const id = valueAt(site, 'id') ?? '';
    const metaData = has(root, `${DEVICE}/${SITE_ID}`) ? having(root, `${DEVICE}/${SITE_ID}`, id) : [];
    const devices = metaData.flatMap(({ parent }) => parent ?? []).sort((a, b) => a.compareToSibling(b));
    return {
      id,
      name: optionalValue(site, 'name') ?? id,
      switches: some(devices).map((device) => switchOf(device, operFlags)),
      hosts: some(hostsOf(site)),
    };
  });
  return { sites, isCut };
}

function switchOf(device: Cursor, operFlags: OperFlags): Site['switches'][number] {
  const [root, name = ''] = [device.ancestorAt(0), optionalValue(device, 'name')];
  const [pair] = has(root, `${SITE}/${PAIR}/devices/device/name`) ? switchPairsOf(root, name) : [];
  return {
    name,
    role: optionalValue(device, 'device-info/device-use') ?? '',
    isDown: operFlags.has(LINK_DOWN.of(name)),
    isLocked: optionalValue(device, 'state/admin-state') === 'southbound-locked',
    hasMissed: MISSED.isOn(operFlags, name),
    isEdited: EDITED.isOn(operFlags, name),
    pair: pair && { name: optionalValue(pair, 'name') ?? '', type: optionalValue(pair, 'type') ?? '' },
  };
}

function hostsOf(site: Cursor): Site['hosts'] {
  const cables = new Map<string, Set<string>>();
  for (const [path, host, toSwitch] of [
    [CABLE_ROW, 'server-id', 'torname'],
    [HOST, 'hostname', `${HOST_CABLE}/device-name`],
  ] as const) {
    for (const entry of has(site, `${path}/${toSwitch}`) ? select(site, path) : []) {
      const name = optionalValue(entry, host) ?? '';
      cables.set(name, new Set([...(cables.get(name) ?? []), ...valuesAt(entry, toSwitch)]));
    }
  }
  return Array.from(cables, ([name, switches]) => ({ name, switches: [...switches] }));
}
