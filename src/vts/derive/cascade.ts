import { flatMapWithPauses, type Work } from '../../common/work.js';
import type { Edit } from '../../data/edit/edit.js';
import { resolvePath } from '../../data/indexes/search.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { type BeforeAfter, eachChanged, having, remove, select, up, valueAt } from '../by-name.js';
import { FIXED_IP, NETWORK, PORT, ROUTER, ROUTER_INTERFACE, SUBNET, TOPOLOGY } from '../paths.js';
import { trunksWith } from '../rules/overlay.js';
import { referencesTo } from '../sharing.js';

const GATEWAY_LEAVES = ['router-gateway', 'router-gateway-ip-address', 'router-gateway-ipv6-address'];

/** Deleting a network or a subnet also removes what refers to it, such as its ports and router interfaces. */
export function* cascade(site: BeforeAfter): Work<Edit[]> {
  const orphans = yield* flatMapWithPauses(
    eachChanged(site, `${TOPOLOGY}/${NETWORK}`),
    ({ before, after }) =>
      before && !after ? withReferences(before, site.after, (network) => onNetwork(network, site.after)) : [],
  );
  const others = yield* flatMapWithPauses(eachChanged(site, `${TOPOLOGY}/${SUBNET}`), ({ before, after }) =>
    before && !after
      ? withReferences(before, site.after, (subnet) => onSubnet(topologyOf(subnet, site.after), subnet))
      : [],
  );
  // Deepest first: an edit that removes a node would recreate an ancestor that an earlier edit has removed.
  return yield* flatMapWithPauses(
    orphans.concat(others).sort((a, b) => b.depth - a.depth),
    (orphan) => [remove(orphan)],
  );
}

/** A shared network or subnet also takes its references in other tenants with it, and what hangs on those. */
function withReferences(
  gone: Cursor,
  site: Cursor | undefined,
  dependents: (entry: Cursor) => Cursor[],
): Cursor[] {
  const references = valueAt(gone, 'shared') === 'true' ? referencesTo(site, gone) : [];
  return [...[gone, ...references].flatMap(dependents), ...references];
}

function onNetwork(network: Cursor, site: Cursor | undefined): Cursor[] {
  const [topology, id] = [topologyOf(network, site), valueAt(network, 'id')];
  const [subnets = [], ports = []] = [SUBNET, PORT].map((path) => having(topology, `${path}/network-id`, id));
  const isGone = having(site, `${TOPOLOGY}/${NETWORK}/id`, id).length === 0;
  const routers = isGone ? having(site, `${TOPOLOGY}/${ROUTER}/router-gateway`, id) : [];
  return [
    ...subnets.flatMap((subnet) => onSubnet(topology, subnet)),
    ...routers.flatMap((router) => GATEWAY_LEAVES.flatMap((leaf) => select(router, leaf))),
    ...ports.flatMap((port) => trunksWith(site, valueAt(port, 'id'))),
    ...subnets,
    ...ports,
  ];
}

function onSubnet(topology: Cursor | undefined, subnet: Cursor): Cursor[] {
  return [`${PORT}/${FIXED_IP}`, ROUTER_INTERFACE].flatMap((path) =>
    having(topology, `${path}/subnet-id`, valueAt(subnet, 'id')),
  );
}

/** The topology that a deleted node was in, as it is after the transaction. */
function topologyOf(deleted: Cursor, site: Cursor | undefined): Cursor | undefined {
  return site && resolvePath(site.ancestorAt(0), up(deleted, 'topology')?.path ?? []);
}
