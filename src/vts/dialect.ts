import type { Dialect } from '../data/encoding/dialect.js';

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
