import type { Cursor } from '../../../data/tree/cursor.js';
import type { OperFlags } from '../../../device/oper-flags.js';
import { formatUnmaskedPath } from '../../../yang/instance-path.js';
import { familyOf } from '../../addresses.js';
import { up } from '../../by-name.js';
import { UNDEPLOYED } from '../../oper-flags.js';
import { allAt, allHaving, optionalValue, optionalValues } from '../../optional-nodes.js';
import { PORT_EXTENSION } from '../../paths.js';
import { type Network, routersOf, subnetsOf, vrfOf } from '../model/services.js';
import type { Attachment, Site } from '../model/site.js';
import { appliesTo, type Switch } from '../model/switch.js';
import { interfaceOf } from './own-settings.js';
import type { SettingsWriter } from './settings.js';

/** The numbers of a service on one switch. Each is undefined if it does not apply, or its pool has run out. */
export interface Numbers {
  readonly vlan: number | undefined;
  readonly vni: number | undefined;
  readonly evi: number | undefined;
}

interface Context extends Numbers {
  readonly network: Network;
  readonly device: Switch;
  readonly attachments: readonly Attachment[];
  /** With their prefix lengths. Empty if the switch is no gateway of the network. */
  readonly addresses: readonly string[];
  readonly vrf: string | undefined;
  readonly templates: readonly string[];
}

/** A subnet that is un-deployed has no gateway, and the network leaves the switches with its last subnet. */
export function writeNetwork(
  out: SettingsWriter,
  site: Site,
  network: Network,
  device: Switch,
  numbers: Numbers,
  operFlags: OperFlags,
): void {
  const subnets = subnetsOf(network, network.topologies[0]);
  const deployed = subnets.filter((subnet) => !operFlags.has(UNDEPLOYED.of(formatUnmaskedPath(subnet.path))));
  if (subnets.length > 0 && deployed.length === 0) return;
  const isGateway = network.gateways.includes(device);
  const context: Context = {
    ...numbers,
    network,
    device,
    attachments: network.attachments.filter((each) => each.device === device.name),
    addresses: isGateway ? deployed.flatMap(gatewayAddressOf) : [],
    vrf: routersOf(network).map(vrfOf)[0],
    templates: [network.entry, up(network.entry, 'tenant')]
      .flatMap((owner) => site.templatesOf(owner))
      .filter((template) => optionalValue(template, 'type') === 'l2-extension' && appliesTo(template, device))
      .flatMap((template) => optionalValues(template, 'name')),
  };
  if (device.os === 'nx-os') writeVlan(out, context);
  else writeBridgeDomain(out, context);
  writeVni(out, context);
  writeNeighbors(out, site, context);
}

function gatewayAddressOf(subnet: Cursor): string[] {
  return optionalValues(subnet, 'gateway-ip').map(
    (address) => `${address}/${optionalValue(subnet, 'cidr')?.split('/')[1] ?? ''}`,
  );
}

function isShutDown({ entry }: Network): boolean {
  return optionalValue(entry, 'admin-state-up') === 'false';
}

function writeVlan(out: SettingsWriter, context: Context): void {
  const { network, device, vlan, vni, evi } = context;
  if (vlan === undefined) return;
  out
    .add('vlan/vlan-list', vlan)
    .set('name', optionalValue(network.entry, 'name'))
    .set('vn-segment', vni)
    .set('shutdown', isShutDown(network))
    .addEach('template', context.templates);
  for (const { via, binding } of context.attachments) {
    if (!('port' in via)) continue;
    const port =
      via.channel === undefined
        ? out.within(...interfaceOf(via.port, device.os))
        : out.within('interface/port-channel', via.channel);
    port.add('switchport/trunk/allowed/vlan/ids', vlan);
    if (binding.isUntagged) port.add('switchport/trunk/native-vlan', vlan);
    if (binding.tag !== undefined && binding.tag !== vlan) {
      port.add('switchport/vlan-mapping', binding.tag, vlan);
    }
  }
  if (context.addresses.length > 0) {
    writeGateway(out.add('interface/Vlan', vlan), context).set('anycast-gateway', true);
  }
  if (evi !== undefined) out.add('evpn/evi', evi).set('vlan', vlan);
  if (vni !== undefined && device.usesEvpn) {
    out
      .add('evpn/vni', vni)
      .set('l2/rd', 'auto')
      .addEach('l2/route-target/import', ['auto'])
      .addEach('l2/route-target/export', ['auto']);
  }
}

function writeBridgeDomain(out: SettingsWriter, context: Context): void {
  const { network, device, vlan, vni, evi } = context;
  const segment = vni ?? evi;
  if (segment === undefined) return;
  const domain = out
    .add('l2vpn/bridge-group/bridge-domain', `bd-${segment}`)
    .set('description', optionalValue(network.entry, 'name'))
    .set('vni', vni)
    .set('evi', evi)
    .set('shutdown', isShutDown(network))
    .addEach('template', context.templates);
  for (const { via, binding } of context.attachments) {
    if ('vtf' in via) domain.add('vtf', via.vtf);
    else if (vlan !== undefined) {
      const tag = binding.tag ?? vlan;
      const name = `${via.port}.${binding.isUntagged ? 0 : tag}`;
      out
        .add('interface/l2transport', name)
        .set('encapsulation', binding.isUntagged ? 'untagged' : `dot1q ${tag}`);
      domain.add('interface', name);
    }
  }
  if (context.addresses.length > 0) {
    writeGateway(out.add('interface/BVI', segment), context).set('mac-address', device.anycastMac);
    domain.set('routed-interface', `BVI${segment}`);
  }
  if (evi !== undefined) out.add('evpn/evi', evi).set('advertise-mac', true);
}

function writeGateway(gateway: SettingsWriter, { addresses, vrf }: Context): SettingsWriter {
  for (const address of addresses) {
    gateway.add(familyOf(address) === 'ipv4' ? 'ip-address' : 'ipv6-address', address);
  }
  return gateway.set('vrf', vrf);
}

/** A network that has no multicast group falls back on ingress replication. */
function writeVni(out: SettingsWriter, { network: { entry }, device, vni }: Context): void {
  if (vni === undefined) return;
  const group = device.replicatesByMulticast ? optionalValue(entry, 'vts-allocated-multicast') : undefined;
  out
    .within('interface/nve', 1)
    .add('member/vni', vni)
    .set(
      'suppress-arp',
      device.suppressesArp || optionalValue(entry, 'arp-suppression') === 'nwk-arp-suppression-enabled',
    )
    .set('mcast-group', group)
    .set('ingress-replication/protocol', group === undefined && (device.usesEvpn ? 'bgp' : 'static'));
}

/** The BGP sessions of port extensions. */
function writeNeighbors(
  out: SettingsWriter,
  site: Site,
  { attachments, device, vrf = 'default' }: Context,
): void {
  if (device.asn === undefined) return;
  for (const id of new Set(attachments.map(({ binding }) => binding.extension))) {
    for (const neighbor of allAt(allHaving(site.cursor, `${PORT_EXTENSION}/id`, id)[0], 'neighbor')) {
      out
        .within('bgp', device.asn)
        .within('vrf', vrf)
        .add('neighbor', optionalValue(neighbor, 'address') ?? '')
        .set('remote-as', optionalValue(neighbor, 'remote-asn'));
    }
  }
}
