import type { Dialect } from '../data/encoding/dialect.js';

/** Leaves that name something. Free text keeps its spaces. */
const REFERENCE = /^(?:.*-id|vmmid|(?:pool|device|tenant|template)-name)$/;

/** What the samples in Cisco's guide and real VTS clients send. */
export const VTS_DIALECT: Dialect = {
  aliases: new Map(
    Object.entries({
      subnet: 'subnetwork',
      subnets: 'subnetworks',
      'infra-policy': 'infrastructure-policy',
      'administrative-domain': 'admin-domain',
    }),
  ),
  // A real VTS has /devices from NSO itself.
  moduleNames: new Map([['vts-devices', 'tailf-ncs']]),
  respell({ name, type }, text) {
    if (name === 'device-use') return text.toLowerCase();
    return type.builtIn === 'leafref' || REFERENCE.test(name) ? text.trim() : text;
  },
  upserts: ({ name, depth }) => name === 'site' && depth === 3,
};
