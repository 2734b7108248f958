// What the Neutron driver writes under `openstack` appears under a tenant, and goes from there with it.
import { flatMapWithPauses, type Work } from '../../common/work.js';
import type { Edit } from '../../data/edit/edit.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { familyOf } from '../addresses.js';
import { type BeforeAfter, having, merge, remove, select, up, valueAt } from '../by-name.js';
import { changesAt } from '../optional-nodes.js';
import { NETWORK, PORT, SUBNET, TOPOLOGY } from '../paths.js';
import { sharedEntry } from '../sharing.js';

/** The driver's tree names no tenant, so a new network goes to this one. */
const DEFAULT_TENANT = 'admin';
const STATUSES = ['active', 'build', 'down'];

interface Mirror {
  readonly from: string;
  readonly to: string;
  readonly leaves: readonly string[];
  readonly more?: (entry: Cursor) => object;
}

const MIRRORS: readonly Mirror[] = [
  {
    from: 'network',
    to: NETWORK,
    leaves: ['name', 'provider-network-type', 'provider-physical-network', 'provider-segmentation-id'],
    more: (network) => ({
      status: STATUSES.find((status) => valueAt(network, 'status')?.toLowerCase().endsWith(status)),
    }),
  },
  {
    from: 'subnet',
    to: SUBNET,
    leaves: ['network-id', 'cidr', 'gateway-ip'],
    more: (subnet) => ({ 'ip-version': familyOf(valueAt(subnet, 'cidr') ?? '').slice(-1) }),
  },
  { from: 'port', to: PORT, leaves: ['network-id'] },
];

/** One step for each list, since subnets and ports go where the step before has put their network. */
export const OPENSTACK_STEPS = MIRRORS.map(
  (mirror) =>
    (site: BeforeAfter): Work<Edit[]> =>
      flatMapWithPauses(changesAt(site, `openstack/vmm/${mirror.from}`), (change) =>
        mirrored(site.after, mirror, change),
      ),
);

function mirrored(
  site: Cursor | undefined,
  { to, leaves, more }: Mirror,
  { before, after }: BeforeAfter,
): readonly Edit[] {
  const find = (path: string, id: string | undefined): Cursor | undefined =>
    (path === PORT ? undefined : sharedEntry(site, path, id)) ??
    having(site, `${TOPOLOGY}/${path}/id`, id)[0];
  const id = valueAt(after ?? before, 'id');
  const existing = find(to, id);
  if (!after || !site) return existing ? [remove(existing)] : [];

  const content = {
    id,
    ...Object.fromEntries(leaves.map((leaf) => [leaf, valueAt(after, leaf)])),
    ...more?.(after),
  };
  // The driver may write an entry before its network, or without a prefix. The tenant cannot hold that.
  const network = to === NETWORK ? undefined : find(NETWORK, valueAt(after, 'network-id'));
  if (to !== NETWORK && (!network || (to === SUBNET && valueAt(after, 'cidr') === undefined))) return [];
  if (existing) {
    const unset = leaves.filter(
      (leaf) => valueAt(before, leaf) !== undefined && valueAt(after, leaf) === undefined,
    );
    return [...merge(existing, content), ...unset.flatMap((leaf) => select(existing, leaf)).map(remove)];
  }
  const [container = '', list = ''] = to.split('/');
  const entry = { [container]: { [list]: content } };
  const topology = up(network, 'topology');
  if (topology) return merge(topology, entry);
  const tenant = { name: DEFAULT_TENANT, topologies: { topology: { id: DEFAULT_TENANT, ...entry } } };
  return merge(site, { 'cisco-vts': { tenants: { tenant } } });
}
