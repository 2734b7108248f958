import { quote } from '../../common/wording.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { familyOf, isInPrefix } from '../addresses.js';
import { having, remembering, select, up, valueAt, valuesAt } from '../by-name.js';
import {
  CABLE_ROW,
  FIXED_IP,
  HOST,
  HOST_CABLE,
  NETWORK,
  PORT,
  ROUTER,
  SUBNET,
  TENANT,
  TOPOLOGY,
  TRUNK,
} from '../paths.js';
import { referencesTo, sharedEntry } from '../sharing.js';
import { indexPortsBySubnet, otherPortWith, topologiesWithOldPorts } from './port-index.js';
import { onChangeOf, onChangeOfFormer, onDeletionOf, type Rule } from './rule.js';

const TRUNK_PORTS = [`${TRUNK}/port-id`, `${TRUNK}/sub-ports/port-id`];
const IP_ADDRESS = `${FIXED_IP}/ip-address`;

const cidrOfSubnet = remembering((topology, id) => valueAt(having(topology, `${SUBNET}/id`, id)[0], 'cidr'));
const label = (cursor: Cursor | undefined): string =>
  quote(valueAt(cursor, 'name') ?? valueAt(cursor, 'id') ?? '');

/** The hosts at the end of a cable, according to the `uuid-server` table and to the hosts' own interfaces. */
const hostsOn = remembering((site, connid) => [
  ...having(site, `${CABLE_ROW}/connid`, connid).map((row) => valueAt(row, 'server-id')),
  ...having(site, `${HOST}/${HOST_CABLE}/connid`, connid).map((cable) =>
    valueAt(up(cable, 'host'), 'hostname'),
  ),
]);

export function trunksWith(site: Cursor | undefined, portId: string | undefined): Cursor[] {
  return TRUNK_PORTS.flatMap((path) => having(site, path, portId));
}

export const OVERLAY_RULES: readonly Rule[] = [
  {
    name: 'gateway-outside-subnet',
    nodesToCheck: [onChangeOf(`${TOPOLOGY}/${SUBNET}`)],
    violation(subnet) {
      const [gateway, cidr = ''] = [valueAt(subnet, 'gateway-ip'), valueAt(subnet, 'cidr')];
      return gateway === undefined || isInPrefix(gateway, cidr)
        ? undefined
        : `the gateway ${gateway} is not inside ${cidr}`;
    },
  },
  {
    name: 'bad-fixed-ip',
    prepare: indexPortsBySubnet,
    nodesToCheck: [
      onChangeOf(`${TOPOLOGY}/${PORT}`, ({ after }) => select(after, FIXED_IP)),
      function* (site) {
        for (const topology of topologiesWithOldPorts(site)) {
          yield* onChangeOf(SUBNET, ({ after }) =>
            having(topology.after, `${PORT}/${FIXED_IP}/subnet-id`, valueAt(after, 'id')),
          )(topology);
        }
      },
    ],
    violation(fixedIp) {
      const [address = '', own] = [valueAt(fixedIp, 'ip-address'), valueAt(fixedIp, 'cidr')];
      if (own !== undefined && familyOf(own) !== familyOf(address)) {
        return `the cidr ${own} is not of the family of ${address}`;
      }
      const cidr = cidrOfSubnet(up(fixedIp, 'topology'), valueAt(fixedIp, 'subnet-id'));
      if (cidr !== undefined && !isInPrefix(address, cidr)) {
        return `${address} is not inside its subnet ${cidr}`;
      }
      const other = otherPortWith(up(fixedIp, 'port'), IP_ADDRESS, address);
      return other && `port ${label(other)} has the address ${address} on this network already`;
    },
  },
  {
    name: 'duplicate-mac',
    nodesToCheck: [onChangeOf(`${TOPOLOGY}/${PORT}`)],
    violation(port) {
      const mac = valueAt(port, 'mac-address');
      const other = otherPortWith(port, 'mac-address', mac);
      return other && `port ${label(other)} has the MAC address ${mac} on this network already`;
    },
  },
  {
    name: 'unknown-cable',
    nodesToCheck: [
      onChangeOf(`${TOPOLOGY}/${PORT}`, ({ after }) => select(after, 'connid')),
      ...[CABLE_ROW, `${HOST}/${HOST_CABLE}`].map((path) =>
        onChangeOfFormer(path, (before, _after, site) =>
          having(site.after, `${TOPOLOGY}/${PORT}/connid/id`, valueAt(before, 'connid')),
        ),
      ),
    ],
    violation(connid, { after }) {
      const [id, host] = [valueAt(connid, 'id'), valueAt(connid.parent, 'binding-host-id')];
      const hosts = hostsOn(after, id) ?? [];
      if (hosts.length === 0) return `there is no cable ${id} in this site's hosts or uuid-servers`;
      return host === undefined || hosts.includes(host)
        ? undefined
        : `cable ${id} does not lead to ${quote(host)}, the binding-host-id`;
    },
  },
  {
    name: 'shared-in-use',
    nodesToCheck: [NETWORK, SUBNET].map((path) =>
      onChangeOfFormer(`${TOPOLOGY}/${path}`, (before, after, site) =>
        valueAt(before, 'shared') === 'true' && valueAt(after, 'shared') !== 'true'
          ? referencesTo(site.after, before)
          : [],
      ),
    ),
    violation: (reference, { after }) =>
      sharedEntry(after, reference.localName === 'network' ? NETWORK : SUBNET, valueAt(reference, 'id'))
        ? undefined
        : `tenant ${quote(valueAt(up(reference, 'tenant'), 'name') ?? '')} uses this ${reference.localName}, so it must stay shared`,
  },
  {
    name: 'bad-trunk',
    nodesToCheck: [
      onChangeOf(TRUNK),
      onDeletionOf(TOPOLOGY, (topology, site) =>
        having(site.after, `${TRUNK}/topology-id`, valueAt(topology, 'id')),
      ),
      onDeletionOf(`${TOPOLOGY}/${PORT}`, (port, site) =>
        trunksWith(site.after, valueAt(port, 'id')).flatMap((holder) => up(holder, 'trunk') ?? []),
      ),
    ],
    violation(trunk, { after }) {
      const [tenant, id = ''] = [valueAt(trunk, 'tenant-name'), valueAt(trunk, 'topology-id')];
      const [topology] = having(having(after, `${TENANT}/name`, tenant)[0], 'topologies/topology/id', id);
      if (!topology) return `tenant ${quote(tenant ?? '')} has no topology ${quote(id)}`;
      for (const port of [...valuesAt(trunk, 'port-id'), ...valuesAt(trunk, 'sub-ports/port-id')]) {
        if (having(topology, `${PORT}/id`, port).length === 0) {
          return `topology ${quote(id)} has no port ${port}`;
        }
        if (trunksWith(after, port).length > 1) return `port ${port} can be in one trunk only, and only once`;
      }
      const tags = valuesAt(trunk, 'sub-ports/segmentation-id').sort();
      const repeated = tags.find((tag, index) => tag === tags[index + 1]);
      return repeated && `two sub-ports have the segmentation-id ${repeated}`;
    },
  },
  {
    name: 'gateway-not-external',
    nodesToCheck: [
      onChangeOf(`${TOPOLOGY}/${ROUTER}`),
      onChangeOfFormer(`${TOPOLOGY}/${NETWORK}`, (before, _after, site) =>
        having(site.after, `${TOPOLOGY}/${ROUTER}/router-gateway`, valueAt(before, 'id')),
      ),
    ],
    violation(router, { after }) {
      const id = valueAt(router, 'router-gateway');
      const networks = having(after, `${TOPOLOGY}/${NETWORK}/id`, id);
      if (id === undefined || networks.some((network) => valueAt(network, 'router-external') === 'true')) {
        return undefined;
      }
      return `the router-gateway ${id} is ${networks.length > 0 ? 'not an external network; set its router-external' : 'not a network of this site'}`;
    },
  },
];
