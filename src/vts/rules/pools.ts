import { quote } from '../../common/wording.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { type BeforeAfter, changed, having, select, valueAt } from '../by-name.js';
import { NETWORK, ROUTER, TOPOLOGY, VNI_RANGE } from '../paths.js';
import { everyAt, onChangeOf, type Rule } from './rule.js';

export const VNI_LEAVES = [NETWORK, ROUTER].map((owner) => `${TOPOLOGY}/${owner}/vts-allocated-vni`);
export const MULTICAST_LEAVES = [`${TOPOLOGY}/${NETWORK}/vts-allocated-multicast`];

/** Whether one range of the site's pools has all the VNIs from `first` to `last`. */
function isInOneRange(
  site: Cursor | undefined,
  first: string | undefined,
  last: string | undefined,
): boolean {
  return select(site, VNI_RANGE).some(
    (range) =>
      Number(valueAt(range, 'start')) <= Number(first) && Number(last) <= Number(valueAt(range, 'end')),
  );
}

function isInPool({ value }: Cursor, site: Cursor | undefined): boolean {
  return isInOneRange(site, value, value);
}

function mayHaveShrunk(site: BeforeAfter): boolean {
  return changed(site, VNI_RANGE).some(
    ({ before }) => before && !isInOneRange(site.after, valueAt(before, 'start'), valueAt(before, 'end')),
  );
}

function isInRangeOnly(site: Cursor | undefined): boolean {
  return valueAt(site, 'resource-pools/static-allocation-in-range-only') === 'true';
}

function allocatedOnce(name: string, what: string, leaves: readonly string[]): Rule {
  return {
    name,
    nodesToCheck: leaves.map((path) => onChangeOf(path)),
    violation({ value }, { after }) {
      const owners: Cursor[] = [];
      for (const path of leaves) for (const owner of having(after, path, value)) owners.push(owner);
      if (owners.length < 2) return undefined;
      const names = owners.map(
        (owner) => `${owner.localName} ${quote(valueAt(owner, 'name') ?? valueAt(owner, 'id') ?? '')}`,
      );
      return `the ${what} ${value} cannot belong to both ${names.join(' and ')}`;
    },
  };
}

export const POOL_RULES: readonly Rule[] = [
  allocatedOnce('duplicate-vni', 'VNI', VNI_LEAVES),
  allocatedOnce('duplicate-multicast-group', 'multicast group', MULTICAST_LEAVES),
  {
    name: 'vni-outside-pool',
    // A range that shrinks away from a VNI is refused by `range-in-use`.
    nodesToCheck: VNI_LEAVES.map((path) => (site) => {
      if (!isInRangeOnly(site.after)) return [];
      return isInRangeOnly(site.before) ? onChangeOf(path)(site) : everyAt(path)(site);
    }),
    violation: (vni, { after }) =>
      !isInRangeOnly(after) || isInPool(vni, after)
        ? undefined
        : `the VNI ${vni.value} is in no range of the site's pools, and static-allocation-in-range-only is set`,
  },
  {
    name: 'range-in-use',
    nodesToCheck: VNI_LEAVES.map((path) => (site) => (mayHaveShrunk(site) ? everyAt(path)(site) : [])),
    violation: (vni, { before, after }) =>
      isInPool(vni, before) && !isInPool(vni, after)
        ? `the VNI ${vni.value} is in use, so the pool's ranges must go on covering it`
        : undefined,
  },
];
