import { quote } from '../../common/wording.js';
import type { DeviceEvent } from '../../simulator/events/event.js';
import { merge, nodesAt, valueAt } from '../by-name.js';
import { DEVICE, SITE, VMM, VTF, XRVR_GROUP } from '../paths.js';
import { GUI } from '../sources.js';
import { chooseSite, hostAddress, SITE_PARAMETER, unusedId, unusedValue } from './choices.js';

export const vtsrRegistered: DeviceEvent = {
  name: 'vtsr-registered',
  description: 'a VTSR registers itself: an authgroup, a device, and a member of an xrvr-group',
  author: { source: 'rest', user: 'vtsr' },
  parameters: {
    ...SITE_PARAMETER,
    name: 'its name (default: vtsr-N)',
    address: 'its management address',
    group: "its xrvr-group (default: the site's first)",
  },

  plan({ root }, parameters) {
    const site = chooseSite(root, parameters, XRVR_GROUP);
    const name = unusedValue(root, `${DEVICE}/name`, parameters, 'name', (number) => `vtsr-${number}`);
    const address = unusedValue(root, `${DEVICE}/address`, parameters, 'address', hostAddress('192.0.2'));
    const device = {
      name,
      address,
      authgroup: name,
      'device-type': { netconf: { 'ned-id': 'tailf-ncs-ned:netconf' } },
      state: { 'admin-state': 'unlocked' },
      'vts-device-meta-data': { 'site-id': valueAt(site, 'id') },
      'asr9k-extension:device-info': { 'device-use': 'leaf' },
    };
    const authgroup = { name, 'default-map': { 'remote-name': 'admin', 'remote-password': 'demo-only' } };
    const group = {
      name: parameters.get('group') ?? valueAt(site, `${XRVR_GROUP}/name`) ?? 'vtsr',
      devices: { device: { name } },
    };
    return {
      edits: [
        ...merge(root, { devices: { authgroups: { group: authgroup }, device } }),
        ...merge(site, { 'cisco-vts': { 'xrvr-groups': { 'xrvr-group': group } } }),
      ],
      summary: `registered VTSR ${quote(name)} at ${address}`,
    };
  },
};

export const vtfRegistered: DeviceEvent = {
  name: 'vtf-registered',
  description: 'a VTF registers itself from a compute host',
  author: { source: 'rest', user: 'vtf' },
  parameters: {
    ...SITE_PARAMETER,
    ip: 'its underlay address',
    host: 'its compute host (default: vtf-host-N)',
    mac: 'its MAC address',
    gateway: 'its underlay gateway',
  },

  plan({ root }, parameters) {
    const site = chooseSite(root, parameters, VTF);
    const ip = unusedValue(site, `${VTF}/ip`, parameters, 'ip', hostAddress('198.51.100'), 2);
    const host = unusedValue(
      site,
      `${VTF}/binding-host-name`,
      parameters,
      'host',
      (number) => `vtf-host-${number}`,
    );
    const isIpv4 = !ip.includes(':');
    const vtf = {
      ip,
      'local-mac':
        parameters.get('mac') ??
        `00:00:5e:00:53:${
          isIpv4
            ? Number(ip.split('.')[3] ?? 0)
                .toString(16)
                .padStart(2, '0')
            : 'ff'
        }`,
      username: 'admin',
      'gateway-ip': parameters.get('gateway') ?? (isIpv4 ? '198.51.100.129' : '2001:db8:198::1'),
      'binding-host-name': host,
      'vpp-client-name': 'vtf',
      mode: 'vhost',
    };
    return {
      edits: merge(site, { 'cisco-vts': { vtfs: { vtf } } }),
      summary: `registered the VTF of ${quote(host)} at ${ip}`,
    };
  },
};

export const vmmRegistered: DeviceEvent = {
  name: 'vmm-registered',
  description: 'someone registers an OpenStack or vCenter in the VTS GUI',
  author: GUI,
  parameters: {
    ...SITE_PARAMETER,
    name: 'its name (default: vmm-N)',
    id: 'its UUID (default: a new one)',
    type: 'openstack (default) or vcenter',
    address: 'its address',
  },

  plan({ root }, parameters) {
    // Cisco's real modules may lack the list of VMMs, and have only the `openstack` tree that the Neutron
    // driver writes.
    const hasList =
      nodesAt(root.schema, `${SITE}/${VMM}`).length > 0 ||
      nodesAt(root.schema, `${SITE}/openstack`).length === 0;
    const site = chooseSite(root, parameters, hasList ? VMM : 'openstack/vmm');
    const id = unusedId(site, hasList ? `${VMM}/id` : 'openstack/vmm/id', parameters);
    const staging =
      nodesAt(site.schema, 'openstack/vmm').length > 0 &&
      (parameters.get('type') ?? 'openstack') === 'openstack';
    const edits = staging ? [...merge(site, { openstack: { vmm: { id } } })] : [];
    if (!hasList) return { edits, summary: `registered VMM ${id}` };
    const name = unusedValue(site, `${VMM}/name`, parameters, 'name', (number) => `vmm-${number}`);
    const address = unusedValue(
      site,
      `${VMM}/address`,
      parameters,
      'address',
      (number) => `vmm-${number}.example.net`,
    );
    const vmm = { id, name, type: parameters.get('type') ?? 'openstack', address };
    return {
      edits: [...merge(site, { 'cisco-vts': { vmms: { vmm } } }), ...edits],
      summary: `registered VMM ${quote(name)}`,
    };
  },
};
