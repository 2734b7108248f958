import { compareStrings } from '../../../common/collections.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import { up } from '../../by-name.js';
import { allAt, allHaving, optionalValue, optionalValues } from '../../optional-nodes.js';
import { DEVICE_GROUP, PAIR, TEMPLATE_GROUP } from '../../paths.js';
import { type Pool, type Range, rangesOf } from './pool.js';

const POLICY = 'cisco-vts/infrastructure-policy';
const L2_GROUP = `${POLICY}/admin-domains/admin-domain/l2-gateway-groups/l2-gateway-group`;
const MEMBER = 'devices/device/name';

/** The range for a switch that has no VLAN pool, as after a NETCONF edit. It is what VTS gives a new leaf. */
const USUAL_VLANS: Range = [1001, 2000];

export type Os = 'nx-os' | 'ios-xr';

/**
 * All that networks and routers need to know about a switch. It is plain data, so that two versions can be
 * compared to see whether the services on the switch must be looked at again.
 */
export interface Switch {
  readonly name: string;
  readonly os: Os;
  readonly asn: string | undefined;
  /** Its own, or that of its device group. */
  readonly vlanPool: Pool;
  readonly vpcPeers: readonly string[];
  readonly replicatesByMulticast: boolean;
  readonly usesEvpn: boolean;
  readonly suppressesArp: boolean;
  /** The switches that route for it: itself, unless its layer 3 gateway group is centralized. */
  readonly gateways: readonly string[];
  /** The switches through which it reaches the core. */
  readonly borders: readonly string[];
  readonly anycastMac: string | undefined;
  readonly templateGroups: readonly string[];
}

export function osOf(device: Cursor): Os {
  const isXr =
    allAt(device, 'device-info').some(({ schema }) => schema.module?.name === 'asr9k-extension') ||
    optionalValue(device, 'device-info/platform') === 'ASR9K' ||
    /ios-?xr/.test(optionalValue(device, 'device-type/cli/ned-id') ?? '') ||
    (optionalValue(device, 'device-type/netconf/ned-id') !== undefined &&
      allAt(device, 'device-info').length === 0);
  return isXr ? 'ios-xr' : 'nx-os';
}

/** `siteBorders` serve a switch whose gateway groups name no data centre gateway. */
export function readSwitch(device: Cursor, site: Cursor, siteBorders: readonly string[]): Switch {
  const name = optionalValue(device, 'name') ?? '';
  const groupsIn = (path: string): Cursor[] =>
    allHaving(site, `${path}/${MEMBER}`, name)
      .flatMap(({ parent }) => parent?.parent ?? [])
      .sort((a, b) => compareStrings(a.key, b.key));
  const [l2] = groupsIn(L2_GROUP);
  const [l3] = [
    ...allHaving(
      up(l2, 'admin-domain'),
      'l3-gateway-groups/l3-gateway-group/name',
      optionalValue(l2, 'ad-l3-gw-parent'),
    ),
    ...allHaving(
      site,
      `${POLICY}/l3-gateway-groups/l3-gateway-group/name`,
      optionalValue(l2, 'l3-gw-parent'),
    ),
  ];
  const [dc] = allHaving(
    site,
    `${POLICY}/l3-dc-gateway-groups/l3-dc-gateway-group/name`,
    optionalValue(l2, 'l3-dc-gw-parent') ?? optionalValue(l3, 'l3-dc-gw-parent'),
  );
  const [dci] = allHaving(site, `${POLICY}/dci-groups/dci-group/name`, optionalValue(dc, 'dci-parent'));
  const poolName = optionalValue(groupsIn(DEVICE_GROUP)[0], 'name') ?? name;
  const [pool] = allHaving(site, 'resource-pools/vlan-pool/name', poolName);
  return {
    name,
    os: osOf(device),
    asn: optionalValue(device, 'device-info/bgp-peering-info/bgp-asn'),
    vlanPool: {
      kind: 'VLAN',
      name: poolName,
      ranges: pool ? rangesOf(allAt(pool, 'ranges/range')) : [USUAL_VLANS],
    },
    vpcPeers: groupsIn(PAIR)
      .filter((pair) => optionalValue(pair, 'type') === 'vpc-pair')
      .flatMap((pair) => optionalValues(pair, MEMBER))
      .filter((member) => member !== name),
    replicatesByMulticast:
      optionalValue(l2, 'policy-parameters/packet-replication') !== 'ingress-replication',
    usesEvpn: optionalValue(l2, 'policy-parameters/control-plane-protocol') !== 'flood-and-learn',
    suppressesArp: [l2, l3].some((group) => allAt(group, 'policy-parameters/arp-suppression').length > 0),
    gateways:
      optionalValue(l3, 'policy-parameters/distribution-mode') === 'centralized-l3'
        ? optionalValues(l3, MEMBER)
        : [name],
    borders: dc ? [dc, dci].flatMap((group) => optionalValues(group, MEMBER)) : siteBorders,
    anycastMac: optionalValue(site, 'cisco-vts/global-settings/anycast-gateway-address'),
    templateGroups: groupsIn(TEMPLATE_GROUP).flatMap((group) => optionalValues(group, 'name')),
  };
}

/** A template without device groups applies to every switch that has the service. */
export function appliesTo(template: Cursor, { templateGroups }: Switch): boolean {
  const groups = optionalValues(template, 'device-group');
  return groups.length === 0 || groups.some((group) => templateGroups.includes(group));
}
