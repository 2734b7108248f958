import type { Cursor } from '../data/tree/cursor.js';
import type { DeviceState } from '../device/behaviour/behaviour.js';
import type { OperFlags } from '../device/oper-flags.js';
import { having, select, valueAt, valuesAt } from './by-name.js';
import type { FabricReport } from './control/documents.js';
import { LINK_DOWN } from './oper-flags.js';
import { allAt, allHaving, has, optionalValue, optionalValues } from './optional-nodes.js';
import { switchPairsOf } from './pairs.js';
import {
  CABLE_ROW,
  DEVICE,
  HOST,
  HOST_CABLE,
  MAPPED_DEVICE,
  PAIR,
  ROUTE_REFLECTOR,
  SITE,
  SITE_ID,
  XRVR_GROUP,
} from './paths.js';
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
    const switches = some(devices).map((device) => switchOf(device, site, operFlags));
    return {
      id,
      name: optionalValue(site, 'name') ?? id,
      switches,
      ...linksOf(site, switches),
      // The table of cables also has the switch at the far end of a fabric port.
      hosts: some(hostsOf(site).filter((host) => !switches.some(({ name }) => name === host.name))),
    };
  });
  return { sites, isCut };
}

function switchOf(device: Cursor, site: Cursor, operFlags: OperFlags): Site['switches'][number] {
  const [root, name = ''] = [device.ancestorAt(0), optionalValue(device, 'name')];
  const [pair] = has(root, `${SITE}/${PAIR}/devices/device/name`) ? switchPairsOf(root, name) : [];
  return {
    name,
    role: optionalValue(device, 'device-info/device-use') ?? '',
    isVtsr: allHaving(site, `${XRVR_GROUP}/devices/device/name`, name).length > 0,
    isRouteReflector: allHaving(site, ROUTE_REFLECTOR, name).length > 0,
    isDown: operFlags.has(LINK_DOWN.of(name)),
    isLocked: optionalValue(device, 'state/admin-state') === 'southbound-locked',
    hasMissed: MISSED.isOn(operFlags, name),
    isEdited: EDITED.isOn(operFlags, name),
    pair: pair && { name: optionalValue(pair, 'name') ?? '', type: optionalValue(pair, 'type') ?? '' },
  };
}

/** A port whose connection-type is `fabric` names the switch at its far end where others name a server. */
function linksOf(site: Cursor, switches: Site['switches']): Pick<Site, 'links' | 'areLinksInferred'> {
  const neighbours = new Map(
    switches.map(({ name }) => [
      name,
      new Set(
        allHaving(site, `${MAPPED_DEVICE}/name`, name)
          .flatMap((device) => allAt(device, 'ports/port'))
          .filter((port) => optionalValue(port, 'connection-type') === 'fabric')
          .flatMap((port) => optionalValues(port, 'servers/server/name')),
      ),
    ]),
  );
  const pairs = switches.flatMap((from, index) => switches.slice(index + 1).map((to) => ({ from, to })));
  const cabled = pairs.filter(
    ({ from, to }) =>
      neighbours.get(from.name)?.has(to.name) === true || neighbours.get(to.name)?.has(from.name),
  );
  const inferred = pairs.filter(
    ({ from, to }) => (from.role === 'spine' && isLeaf(to)) || (isLeaf(from) && to.role === 'spine'),
  );
  return {
    links: (cabled.length > 0 ? cabled : inferred).map(({ from, to }) => ({ from: from.name, to: to.name })),
    areLinksInferred: cabled.length === 0,
  };
}

function isLeaf({ role, isVtsr }: Site['switches'][number]): boolean {
  return !isVtsr && (role === 'leaf' || role === 'border-leaf');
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
