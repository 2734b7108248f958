// What a switch has whatever services there are: features, the tunnel endpoint, ports, and device objects.
import type { Cursor } from '../../../data/tree/cursor.js';
import { compareDocumentOrder } from '../../../xpath/node.js';
import { allAt, allHaving, optionalValue, optionalValues } from '../../optional-nodes.js';
import { DEVICE_OBJECT, ROUTE_REFLECTOR, TEMPLATE } from '../../paths.js';
import { hostsOfSwitch, type Link } from '../model/cabling.js';
import { deviceEntry, type Site } from '../model/site.js';
import type { Os, Switch } from '../model/switch.js';
import type { SettingsWriter } from './settings.js';

export function writeOwnSettings(out: SettingsWriter, site: Site, device: Switch): void {
  const { name, os, asn } = device;
  const entry = deviceEntry(site.root, name);
  const loopback = optionalValue(entry, 'device-info/bgp-peering-info/loopback-if-num') ?? '0';
  const address = loopbackAddressOf(entry);
  const loopbackName = os === 'nx-os' ? 'loopback' : 'Loopback';
  if (address !== undefined) out.add(`interface/${loopbackName}`, loopback).set('ip-address', address);

  const isSpine = optionalValue(entry, 'device-info/device-use') === 'spine';
  const isVtep = !isSpine && site.segmentPool.kind === 'VNI';
  if (os === 'nx-os') {
    out
      .set('nv/overlay/evpn', device.usesEvpn)
      .set('feature/bgp', asn !== undefined)
      .set('feature/interface-vlan', !isSpine)
      .set('feature/vn-segment-vlan-based', isVtep)
      .set('feature/nv/overlay', isVtep)
      .set('feature/vpc', device.vpcPeers.length > 0)
      .set('anycast-gateway-mac', !isSpine && device.anycastMac);
  }
  if (isVtep) {
    out
      .add('interface/nve', 1)
      .set('source-interface', loopbackName + loopback)
      .set('host-reachability/protocol', device.usesEvpn && 'bgp');
  }
  if (asn !== undefined) out.add('bgp', asn).addEach('route-reflector', reflectorsFor(site, name));

  for (const link of hostsOfSwitch(site.cursor, name).flatMap((host) => site.linksOf(host))) {
    if (link.device === name) writeLink(out, link, os);
  }
  for (const instance of allHaving(site.cursor, `${DEVICE_OBJECT}/instance/device`, name).sort(
    compareDocumentOrder,
  )) {
    if (optionalValue(instance, 'applied') === 'true') writeDeviceObject(out, instance, os);
  }
  const templates = device.templateGroups.flatMap((group) =>
    allHaving(site.cursor, `${TEMPLATE}/device-group`, group),
  );
  out.addEach(
    'template',
    templates.flatMap((template) =>
      optionalValue(template, 'type') === 'device' ? optionalValues(template, 'name') : [],
    ),
  );
}

function loopbackAddressOf(device: Cursor | undefined): string | undefined {
  return optionalValue(device, 'device-info/bgp-peering-info/loopback-if-ip');
}

function reflectorsFor({ root, cursor }: Site, name: string): string[] {
  if (optionalValue(cursor, 'cisco-vts/route-reflectors/mode') !== 'global') return [];
  return optionalValues(cursor, ROUTE_REFLECTOR)
    .filter((reflector) => reflector !== name)
    .flatMap((reflector) => loopbackAddressOf(deviceEntry(root, reflector))?.replace(/\/.*/, '') ?? []);
}

/** The list and the key of a port. NX-OS has a list for each kind, whose keys are bare numbers. */
export function interfaceOf(port: string, os: Os): [list: string, name: string] {
  if (os === 'ios-xr') return ['interface/port', port];
  const channel = /^(?:port-channel|po) ?(\d.*)$/i.exec(port)?.[1];
  return channel === undefined
    ? ['interface/Ethernet', port.replace(/^eth(?:ernet)? ?(?=\d)/i, '')]
    : ['interface/port-channel', channel];
}

function writeLink(out: SettingsWriter, { port, host, channel }: Link, os: Os): void {
  const [list, name] = interfaceOf(port, os);
  const physical = out.add(list, name).set('description', host);
  if (os === 'ios-xr') return;
  physical.set('switchport/mode', 'trunk');
  if (channel === undefined) return;
  if (list === 'interface/Ethernet') physical.set('channel-group/id', channel);
  out.add('interface/port-channel', channel).set('switchport/mode', 'trunk').set('vpc', channel);
}

/** A value may name a parameter as `$NAME` or `{$NAME}`. */
function writeDeviceObject(out: SettingsWriter, instance: Cursor, os: Os): void {
  const object = instance.parent;
  const given = optionalValue(instance, 'name') ?? '';
  const isBareChannel = optionalValue(object, 'type') === 'port-channel' && /^\d/.test(given);
  const port = out.add(...interfaceOf(isBareChannel ? `port-channel${given}` : given, os));
  const valueOf = (parameter: string | undefined): string | undefined =>
    optionalValue(allHaving(instance, 'parameter/name', parameter)[0], 'value') ??
    optionalValue(allHaving(object, 'parameter/name', parameter)[0], 'default-value');
  for (const entry of allAt(object, 'entry')) {
    const value = (optionalValue(entry, 'value') ?? '').replace(
      /\{\$([\w-]+)\}|\$([\w-]+)/g,
      (whole, braced?: string, bare?: string) => valueOf(braced ?? bare) ?? whole,
    );
    port.add('setting', optionalValue(entry, 'keypath') ?? '').set('value', value);
  }
}
