import { randomUUID } from 'node:crypto';
import { quote } from '../../common/wording.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { DeviceEvent } from '../../simulator/events/event.js';
import { CANONICAL_FORMS } from '../../yang/types/canonical-forms.js';
import { familyOf, ipv4ToNumber, numberToIpv4 } from '../addresses.js';
import { having, merge, nodesAt, select, valueAt, valuesAt } from '../by-name.js';
import { CABLE_ROW, HOST, NETWORK, TENANT, TOPOLOGY } from '../paths.js';
import { choose, chooseSite, type EventParameters, SITE_PARAMETER, unusedValue } from './choices.js';

/** Networks are isolated from each other, so all can have the same documentation prefix. */
const DEFAULT_CIDR = '203.0.113.128/25';

export const vmmProvisioned: DeviceEvent = {
  name: 'vmm-provisioned',
  description: 'OpenStack creates a network, a subnet, and a port on a host',
  author: { source: 'vmm', user: 'neutron' },
  parameters: {
    ...SITE_PARAMETER,
    tenant: 'the tenant, which is made if need be (default: admin)',
    name: 'the name of the network (default: os-net-N)',
    cidr: `the subnet (default: ${DEFAULT_CIDR})`,
    host: "the host of the port (default: the site's first virtual server)",
  },

  plan({ root }, parameters) {
    const site = chooseSite(root, parameters, TENANT);
    const tenant = parameters.get('tenant') ?? 'admin';
    const name = unusedValue(
      site,
      `${TOPOLOGY}/${NETWORK}/name`,
      parameters,
      'name',
      (number) => `os-net-${number}`,
    );
    const cidr = parameters.get('cidr') ?? DEFAULT_CIDR;
    const [networkId, subnetId, portId] = [randomUUID(), randomUUID(), randomUUID()];
    const network = { id: networkId, name, status: 'active', 'provider-network-type': 'vxlan' };
    const subnet = { id: subnetId, 'network-id': networkId, cidr, 'gateway-ip': addressIn(cidr, 1) };
    const subnetwork = { ...subnet, name: `${name}-subnet`, 'ip-version': familyOf(cidr).slice(-1) };
    const port = {
      id: portId,
      'network-id': networkId,
      name: `${name}-port`,
      status: 'active',
      'mac-address': '00:00:5e:00:53:80',
      'fixed-ips': { 'fixed-ip': { 'ip-address': addressIn(cidr, 2), 'subnet-id': subnetId } },
      ...bindingIn(site, parameters),
    };
    const topology = { id: tenant, networks: { network }, subnetworks: { subnetwork }, ports: { port } };
    const edits = [
      ...merge(site, { 'cisco-vts': { tenants: { tenant: { name: tenant, topologies: { topology } } } } }),
    ];
    const [vmm] = nodesAt(site.schema, 'openstack/vmm/port').length > 0 ? select(site, 'openstack/vmm') : [];
    if (vmm) edits.push(...merge(vmm, { network, subnet, port: { id: portId, 'network-id': networkId } }));
    return {
      edits,
      summary: `provisioned network ${quote(name)} with a subnet and a port, for tenant ${quote(tenant)}`,
    };
  },
};

/** A site without hosts gets a port that is not bound yet. */
function bindingIn(site: Cursor, parameters: EventParameters): object {
  const wanted = parameters.get('host');
  const hosts = wanted !== undefined || nodesAt(site.schema, HOST).length > 0 ? select(site, HOST) : [];
  const host =
    wanted === undefined
      ? hosts.find((each) => valueAt(each, 'type') === 'virtual-server')
      : choose(hosts, 'host', wanted, ['hostname']);
  if (!host) return {};
  const name = valueAt(host, 'hostname');
  const connid = having(site, `${CABLE_ROW}/server-id`, name)
    .flatMap((row) => valuesAt(row, 'connid'))
    .map((id) => ({ id }));
  return { 'binding-host-id': name, type: valueAt(host, 'type'), connid };
}

function addressIn(cidr: string, offset: number): string {
  const [network, length] =
    (/^[\da-f:.]+\/\d+$/i.test(cidr)
      ? CANONICAL_FORMS.get(`ietf-inet-types:${familyOf(cidr)}-prefix`)?.(cidr)
      : undefined
    )?.split('/') ?? [];
  if (network?.endsWith('::')) return `${network}${offset}`;
  if (network && familyOf(network) === 'ipv4' && Number(length) <= 30) {
    return numberToIpv4(ipv4ToNumber(network) + offset);
  }
  throw new RpcError(
    'invalid-value',
    `cidr ${quote(cidr)} is not a prefix with room for a gateway and a port`,
  );
}
