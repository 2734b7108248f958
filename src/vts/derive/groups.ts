import type { Edit } from '../../data/edit/edit.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Transition } from '../../device/behaviour/behaviour.js';
import {
  type BeforeAfter,
  changed,
  created,
  deleted,
  having,
  merge,
  remove,
  select,
  valueAt,
  valuesAt,
} from '../by-name.js';
import { DEVICE, DEVICE_GROUP, HOST, HOST_CABLE, INTERFACE_GROUP, MAPPED_DEVICE, SITE_ID } from '../paths.js';

const VLAN_POOL = 'resource-pools/vlan-pool';
const FIRST_VLANS = { start: 1001, end: 2000 };
const GROUPED_PORT = 'device-interfaces/device-interface';

/** Each leaf switch, and each device group for its members to share, has a VLAN pool of its own name. */
export function keepVlanPools(site: BeforeAfter, transition: Transition): Edit[] {
  const { after } = site;
  if (!after) return [];
  const isLeafHere = (device: Cursor | undefined): boolean =>
    valueAt(device, SITE_ID) === valueAt(after, 'id') &&
    valuesAt(device, 'device-info/device-use').some((use) => use.endsWith('leaf')) &&
    valueAt(device, 'device-type/netconf/ned-id') === undefined;
  const leaves = changed(transition, DEVICE).map((pair) => ({
    before: isLeafHere(pair.before) ? pair.before : undefined,
    after: isLeafHere(pair.after) ? pair.after : undefined,
  }));
  const owners = [...leaves, ...changed(site, DEVICE_GROUP)];
  const poolsOf = (owner: Cursor): Cursor[] => having(after, `${VLAN_POOL}/name`, valueAt(owner, 'name'));
  const pools = created(owners)
    .filter((owner) => poolsOf(owner).length === 0)
    .map((owner) => ({ name: valueAt(owner, 'name'), ranges: { range: FIRST_VLANS } }));
  const distinct = [...new Map(pools.map((pool) => [pool.name, pool])).values()];
  return [
    ...deleted(owners).flatMap(poolsOf).map(remove),
    ...(pools.length > 0 ? merge(after, { 'resource-pools': { 'vlan-pool': distinct } }) : []),
  ];
}

/** Each port of a Nexus 7000 has a system group, for as long as it is in no group of the user's. */
export function keepInterfaceGroups(site: BeforeAfter, transition: Transition): Edit[] {
  const { after } = site;
  const isTouched = [HOST, MAPPED_DEVICE, INTERFACE_GROUP].some((path) => changed(site, path).length > 0);
  if (!after || (!isTouched && changed(transition, `${DEVICE}/device-info/platform`).length === 0)) return [];

  const systemGroups = having(after, `${INTERFACE_GROUP}/is-user-defined-group`, 'false');
  const wanted = new Map<string, object>();
  for (const info of having(transition.after, `${DEVICE}/device-info/platform`, 'cisco-vts-identities:N7K')) {
    const device = valueAt(info.parent, 'name');
    const regrouped = having(after, `${INTERFACE_GROUP}/${GROUPED_PORT}/device-name`, device)
      .filter((entry) => valueAt(entry.parent?.parent, 'is-user-defined-group') === 'true')
      .map((entry) => valueAt(entry, 'name'));
    const ports = [
      ...valuesAt(having(after, `${MAPPED_DEVICE}/name`, device)[0], 'ports/port/name'),
      ...having(after, `${HOST}/${HOST_CABLE}/device-name`, device).map((cable) =>
        valueAt(cable, 'port-name'),
      ),
    ];
    for (const port of ports.filter((each) => !regrouped.includes(each))) {
      const name = `${device}_${port}`;
      wanted.set(name, {
        name,
        'is-user-defined-group': false,
        'device-interfaces': { 'device-interface': { name: port, 'device-name': device } },
      });
    }
  }
  const isOurs = (group: Cursor): boolean =>
    select(group, GROUPED_PORT).some(
      (entry) => valueAt(group, 'name') === `${valueAt(entry, 'device-name')}_${valueAt(entry, 'name')}`,
    );
  const stale = systemGroups.filter((group) => isOurs(group) && !wanted.has(valueAt(group, 'name') ?? ''));
  const missing = [...wanted]
    .filter(([name]) => having(after, `${INTERFACE_GROUP}/name`, name).length === 0)
    .map(([, group]) => group);
  return [
    ...stale.map(remove),
    ...merge(after, { 'cisco-vts': { 'device-interface-groups': { 'device-interface-group': missing } } }),
  ];
}
