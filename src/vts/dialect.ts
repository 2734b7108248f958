import { type Dialect, NO_DIALECT } from '../data/encoding/dialect.js';

/**
 * The leaves that refer to something by name or id. Their values are trimmed, whereas free text keeps its
 * spaces.
 */
const REFERENCE = /^(?:.*-id|vmmid|(?:pool|device|tenant|template)-name)$/;

/** Accepts the spellings that the samples in Cisco's guide and real VTS clients use. */
export const VTS_DIALECT: Dialect = {
  aliases: new Map(
    Object.entries({
      subnet: 'subnetwork',
      subnets: 'subnetworks',
      'infra-policy': 'infrastructure-policy',
      'administrative-domain': 'admin-domain',
      'xrvr-devices': 'devices',
      'xrvr-device': 'device',
    }),
  ),
  // A real VTS has /devices from NSO itself, and the configuration of its switches from NSO's NEDs.
  moduleNames: new Map([
    ['vts-devices', 'tailf-ncs'],
    ['vts-switches', 'tailf-ncs'],
    ['vts-switch-nx', 'tailf-ned-cisco-nx'],
    ['vts-switch-xr', 'tailf-ned-cisco-ios-xr'],
  ]),
  // A public client looks for the elements of a Nexus in this namespace.
  namespaces: new Map([['vts-switch-nx', 'http://tail-f.com/ned/cisco-nx']]),
  respell({ name, type }, text) {
    if (name === 'device-use') return text.toLowerCase();
    if (name === 'extend-to-core' && text.trim() === '') return 'none';
    return type.builtIn === 'leafref' || REFERENCE.test(name) ? text.trim() : text;
  },
  upserts: ({ name, depth }) => name === 'site' && depth === 3,
};

/** For a file to commit, which may come from the REST API and so have its names for modules. */
export const VTS_FILE_DIALECT: Dialect = { ...NO_DIALECT, moduleNames: VTS_DIALECT.moduleNames };
