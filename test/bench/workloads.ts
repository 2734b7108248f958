// The configurations that are measured. An entry is a network, a subnet or a port.
import { readFileSync } from 'node:fs';
import { model, projectPath } from '../support/files.js';
import { EAST_ID } from '../support/http.js';

export interface Workload {
  /** For `serve`. */
  args: string[];
  /** How many ports `config` has. Their names begin with `PORT_PREFIX`. */
  ports: number;
  /** A switch that `config` reaches, and how many networks it puts there. */
  leaf?: { name: string; networks: number };
  config(): string;
  /** A filter for all of it. */
  all: string;
  /** The first port with this content, as an edit or a filter. */
  firstPort(content?: string): string;
}

export const PORT_PREFIX = 'bench-port-';
export const [NETWORK, SUBNET, PORT, UNUSED] = [1, 2, 3, 4];

const hex = (number, digits) => number.toString(16).padStart(digits, '0');
const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('');

/** Ids that are distinct and unordered, as real ones are. Sorted input would make a sorted store look too fast. */
export const idOf = (kind, number) =>
  `${hex(Math.imul(number, 0x9e3779b1) >>> 0, 8)}-0000-4000-8000-${hex(kind, 12)}`;

/** Ten tenants, with nine ports for each network. */
export function benchFabric(entries): Workload {
  const networks = entries / 100;
  const fabric = (content) => `<fabric xmlns="urn:example:bench-fabric">${content}</fabric>`;
  const network = (n) =>
    `<network><id>${idOf(NETWORK, n)}</id><name>net-${n}</name><vni>${n + 1}</vni></network>`;
  const port = (p, n) =>
    `<port><id>${idOf(PORT, p)}</id><network-id>${idOf(NETWORK, n)}</network-id><name>${PORT_PREFIX}${p}</name>` +
    `<tagging>mandatory</tagging><vlan>${(p % 4094) + 1}</vlan><address>192.0.2.${(p % 250) + 1}</address></port>`;
  const tenant = (number) => {
    const first = number * networks;
    const content =
      repeat(networks, (n) => network(first + n)) +
      repeat(networks * 9, (p) => port(first * 9 + p, first + (p % networks)));
    return `<tenant><name>tenant-${number}</name>${content}</tenant>`;
  };
  return {
    args: ['--yang', model('bench-fabric')],
    ports: networks * 90,
    config: () => fabric(repeat(10, tenant)),
    all: fabric(''),
    firstPort: (content = '') =>
      fabric(`<tenant><name>tenant-0</name><port><id>${idOf(PORT, 0)}</id>${content}</port></tenant>`),
  };
}

const service = (content) =>
  `<vts-service xmlns="urn:vts-sim:yang:vts-service" xmlns:vts-ids="urn:vts-sim:yang:cisco-vts-identities">${content}</vts-service>`;
export const inEast = (content) => service(`<sites><site><id>${EAST_ID}</id>${content}</site></sites>`);
export const inTenants = (content, hosts = '') =>
  `<cisco-vts xmlns="urn:vts-sim:yang:cisco-vts">${hosts}<tenants>${content}</tenants></cisco-vts>`;
export const inTopology = (name, content) =>
  `<tenant><name>${name}</name><topologies><topology><id>${name}</id>${content}</topology></topologies></tenant>`;

const WIDER_POOL =
  '<resource-pools xmlns="urn:vts-sim:yang:resource-allocator"><vni-pool><name>vnipool</name>' +
  '<ranges nc:operation="replace"><range><start>10000</start><end>999999</end></range></ranges>' +
  '</vni-pool></resource-pools>';
/** A leaf's pool has 1000 VLANs, so each 1000 networks get a leaf and a host of their own. */
const NETWORKS_PER_LEAF = 1000;
const CABLE = 5;
const leaf = (l) =>
  `<device><name>bench-leaf-${l}</name><state><admin-state>unlocked</admin-state></state>` +
  `<vts-device-meta-data xmlns="urn:vts-sim:yang:vts-service"><site-id>${EAST_ID}</site-id></vts-device-meta-data></device>`;
const host = (l) =>
  `<host><hostname>bench-host-${l}</hostname><vmm-id>bench</vmm-id><interfaces><interface><device-name>bench-leaf-${l}</device-name>` +
  `<port-name>Ethernet1/1</port-name><connid>${idOf(CABLE, l)}</connid></interface></interfaces></host>`;
const onHost = (l) =>
  `<binding-host-id>bench-host-${l}</binding-host-id><type>vts-ids:virtual-server</type>` +
  `<connid><id>${idOf(CABLE, l)}</id></connid>`;

function firstFreeVni() {
  const demo = readFileSync(projectPath('fixtures/demo-fabric.xml'), 'utf8');
  let vni = 10000;
  while (demo.includes(`vni>${vni}<`)) vni++;
  return vni;
}

const vtsNetwork = (firstVni) => (n) =>
  `<network><id>${idOf(NETWORK, n)}</id><name>net-${n}</name><status>vts-ids:active</status>` +
  `<vts-allocated-vni>${firstVni + n}</vts-allocated-vni></network>`;

/** An edit of site `east` of the demo fabric that adds networks alone. Having no ports, they reach no switch. */
export function vtsNetworks(count): string {
  const networks = `<networks>${repeat(count, vtsNetwork(firstFreeVni()))}</networks>`;
  return inEast(inTenants(inTopology('tenant-0', networks)) + WIDER_POOL);
}

/**
 * What is added to site `east` of the demo fabric: networks with a subnet and eight bound ports each. Their VNIs
 * follow the demo's with no gap, so the lowest free one comes after them all.
 */
export function vtsOverlay(entries, tenants): Workload {
  const networks = entries / 10 / tenants;
  const leaves = Math.ceil(entries / 10 / NETWORKS_PER_LEAF);
  const network = vtsNetwork(firstFreeVni());
  const bytesOf = (number) => [16, 8, 0].map((shift) => (number >> shift) & 255);
  const address = (n, host) => `10.${bytesOf(n * 16 + host).join('.')}`;
  const macOf = (p) => ['02:00:00', ...bytesOf(p).map((byte) => hex(byte, 2))].join(':');
  const subnet = (n) =>
    `<subnetwork><id>${idOf(SUBNET, n)}</id><network-id>${idOf(NETWORK, n)}</network-id><name>subnet-${n}</name>` +
    `<cidr>${address(n, 0)}/28</cidr><gateway-ip>${address(n, 1)}</gateway-ip><ip-version>4</ip-version></subnetwork>`;
  const port = (p, n = p >> 3) =>
    `<port><id>${idOf(PORT, p)}</id><network-id>${idOf(NETWORK, n)}</network-id><name>${PORT_PREFIX}${p}</name>` +
    `<status>vts-ids:active</status><mac-address>${macOf(p)}</mac-address>${onHost(Math.floor(n / NETWORKS_PER_LEAF))}<fixed-ips><fixed-ip>` +
    `<ip-address>${address(n, 2 + (p % 8))}</ip-address><subnet-id>${idOf(SUBNET, n)}</subnet-id>` +
    '</fixed-ip></fixed-ips></port>';
  const tenant = (number) => {
    const first = number * networks;
    return inTopology(
      `tenant-${number}`,
      `<networks>${repeat(networks, (n) => network(first + n))}</networks>` +
        `<subnetworks>${repeat(networks, (n) => subnet(first + n))}</subnetworks>` +
        `<ports>${repeat(networks * 8, (p) => port(first * 8 + p))}</ports>`,
    );
  };
  return {
    args: [],
    ports: networks * tenants * 8,
    leaf: { name: 'bench-leaf-0', networks: Math.min(networks * tenants, NETWORKS_PER_LEAF) },
    config: () =>
      `<devices xmlns="urn:vts-sim:yang:vts-devices">${repeat(leaves, leaf)}</devices>` +
      inEast(inTenants(repeat(tenants, tenant), `<hosts>${repeat(leaves, host)}</hosts>`) + WIDER_POOL),
    all: service(''),
    firstPort: (content = '') =>
      inEast(
        inTenants(inTopology('tenant-0', `<ports><port><id>${idOf(PORT, 0)}</id>${content}</port></ports>`)),
      ),
  };
}
