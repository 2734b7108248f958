import type { Cursor } from '../../../data/tree/cursor.js';
import { familyOf } from '../../addresses.js';
import { up } from '../../by-name.js';
import { allAt, optionalValue, optionalValues } from '../../optional-nodes.js';
import { type Router, vrfOf } from '../model/services.js';
import type { Site } from '../model/site.js';
import { appliesTo, type Switch } from '../model/switch.js';
import type { Numbers } from './network-settings.js';
import type { SettingsWriter } from './settings.js';

const FAMILIES = ['ipv4', 'ipv6'] as const;

export function writeRouter(
  out: SettingsWriter,
  site: Site,
  { entry }: Router,
  device: Switch,
  { vlan, vni }: Numbers,
): void {
  const name = vrfOf(entry);
  const isNexus = device.os === 'nx-os';
  const templates = [entry, up(entry, 'tenant')]
    .flatMap((owner) => site.templatesOf(owner))
    .filter((template) => optionalValue(template, 'type') !== 'l2-extension' && appliesTo(template, device));
  const vrf = out
    .add(isNexus ? 'vrf/context' : 'vrf/vrf-list', name)
    .set('description', optionalValue(entry, 'name'))
    .set('vpn-id', optionalValue(entry, 'vpn-id'))
    .addEach(
      'template',
      templates.flatMap((template) => optionalValues(template, 'name')),
    );

  for (const family of FAMILIES) {
    const addressFamily = vrf.add('address-family', family);
    for (const way of ['import', 'export']) {
      addressFamily.addEach(`route-target/${way}`, ['auto', ...routeTargets(templates, way, device)]);
    }
  }
  const routes = [
    ...allAt(entry, 'static-routes/static-route'),
    ...templates.flatMap((template) => allAt(template, 'static-route')),
  ];
  for (const route of routes) {
    const [prefix = '', nextHop = 'Null0'] = [
      optionalValue(route, 'prefix'),
      optionalValue(route, 'next-hop'),
    ];
    if (isNexus) vrf.add(familyOf(prefix) === 'ipv4' ? 'ip-route' : 'ipv6-route', prefix, nextHop);
    else out.add('static/vrf', name).add('route', prefix, nextHop);
  }
  if (device.asn !== undefined) writeBgp(out.within('bgp', device.asn).add('vrf', name), entry);

  if (isNexus) {
    vrf.set('vni', vni).set('rd', 'auto');
    if (vni !== undefined) out.within('interface/nve', 1).add('member/vrf-vni', vni);
    if (vlan === undefined) return;
    out.add('vlan/vlan-list', vlan).set('vn-segment', vni);
    out.add('interface/Vlan', vlan).set('vrf', name).set('ip-forward', true);
  } else if (vni !== undefined) out.within('interface/nve', 1).add('member/vni', vni).set('vrf', name);
}

/** External route targets are for the borders only, and internal ones for the other switches. */
function routeTargets(templates: readonly Cursor[], way: string, { name, borders }: Switch): string[] {
  const otherScope = borders.includes(name) ? 'internal' : 'external';
  return templates
    .flatMap((template) => allAt(template, `${way}-route-target`))
    .flatMap((target) =>
      optionalValue(target, 'scope') === otherScope ? [] : optionalValues(target, 'value'),
    );
}

function writeBgp(vrf: SettingsWriter, router: Cursor): void {
  vrf.set('log-neighbor-changes', optionalValue(router, 'log-neighbor-changes') === 'true');
  for (const family of FAMILIES) {
    const paths = optionalValue(router, `maximum-paths-${family}/max-paths-allowed-${family}`);
    const kind = optionalValue(router, `maximum-paths-${family}/maximum-path-value-${family}`);
    vrf
      .add('address-family', family)
      .set('advertise', 'l2vpn evpn')
      .set('route-map', optionalValue(router, `route-map/route-map-name-${family.slice(2)}`))
      .set('maximum-paths', paths && [kind ?? [], paths].flat().join(' '))
      .set('default-originate', optionalValue(router, 'enable-default-route') === 'true');
  }
}
