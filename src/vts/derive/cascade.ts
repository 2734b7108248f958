import type { Cursor } from '../../data/cursor.js';
import type { Edit } from '../../data/edit.js';
import { changed, deleted, having, type Pair, remove, select, valueAt } from '../by-name.js';
import { FIXED_IP, NETWORK, PORT, ROUTER, ROUTER_INTERFACE, SUBNET, TOPOLOGY } from '../paths.js';
import { trunksWith } from '../rules/overlay.js';

const GATEWAY_LEAVES = ['router-gateway', 'router-gateway-ip-address', 'router-gateway-ipv6-address'];

/** Deleting a network or a subnet also removes what hangs on it. */
export function cascade(site: Pair): Edit[] {
  const orphans = changed(site, TOPOLOGY).flatMap((pair) => {
    const { after: topology } = pair;
    const idsOf = (path: string): (string | undefined)[] =>
      deleted(changed(pair, path)).map((each) => valueAt(each, 'id'));
    const networks = idsOf(NETWORK);
    const onNetworks = (path: string): Cursor[] =>
      networks.flatMap((id) => having(topology, `${path}/network-id`, id));
    const [subnets, ports] = [onNetworks(SUBNET), onNetworks(PORT)];
    const subnetIds = [...idsOf(SUBNET), ...subnets.map((subnet) => valueAt(subnet, 'id'))];
    const gateways = networks
      .filter((id) => having(site.after, `${TOPOLOGY}/${NETWORK}/id`, id).length === 0)
      .flatMap((id) => having(site.after, `${TOPOLOGY}/${ROUTER}/router-gateway`, id));
    return [
      ...subnetIds.flatMap((id) =>
        [`${PORT}/${FIXED_IP}`, ROUTER_INTERFACE].flatMap((path) =>
          having(topology, `${path}/subnet-id`, id),
        ),
      ),
      ...gateways.flatMap((router) => GATEWAY_LEAVES.flatMap((leaf) => select(router, leaf))),
      ...ports.flatMap((port) => trunksWith(site.after, valueAt(port, 'id'))),
      ...subnets,
      ...ports,
    ];
  });
  // Inner nodes go first, since naming one would bring back the entry around it.
  return orphans.sort((a, b) => b.depth - a.depth).map(remove);
}
