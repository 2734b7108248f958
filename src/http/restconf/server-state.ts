import { mergeState } from '../../data/edit/merge-state.js';
import { toJsonNode } from '../../data/encoding/json-syntax.js';
import type { Branch } from '../../data/tree/instance.js';
import { MODULE_SET } from '../../netconf/monitoring.js';
import type { YangLibrary } from '../../netconf/yang-library.js';
import type { RestconfRequest } from './resource.js';
import { schemaUrl } from './schemas.js';
import { streamUrl } from './streams.js';

/** RFC 8040 section 9.1, and RFC 8072 section 2.8. */
const CAPABILITIES = [
  'defaults:1.0?basic-mode=explicit',
  'depth:1.0',
  'fields:1.0',
  'filter:1.0',
  'replay:1.0',
  'with-defaults:1.0',
  'yang-patch:1.0',
];

/** RFC 8527 sections 3.2.1 and 3.2.2. */
const NMDA_CAPABILITIES = ['with-operational-defaults:1.0', 'with-origin:1.0'];

/**
 * What NETCONF reports about the server, with `restconf-state` and the URL of each module. URLs depend on the
 * name by which a client has reached the server, so this is made for each request.
 */
export function serverState({ server, device, author, root }: RestconfRequest): Branch {
  const capability = [...CAPABILITIES, ...(device.model.nmda ? NMDA_CAPABILITIES : [])].map(
    (name) => `urn:ietf:params:restconf:capability:${name}`,
  );
  const stream = server.streams.all.map(({ name, description, created }) => ({
    name,
    description,
    'replay-support': true,
    'replay-log-creation-time': created.toISOString(),
    access: (['xml', 'json'] as const).map((encoding) => ({
      encoding,
      location: streamUrl(root, name, encoding),
    })),
  }));
  const state = {
    'ietf-restconf-monitoring:restconf-state': { capabilities: { capability }, streams: { stream } },
    ...schemaLocations(server.library, root),
  };
  return mergeState(device.schema, server.state(author), toJsonNode(state));
}

/** Section 3.7, in the library of RFC 7895 and in that of RFC 8525. */
function schemaLocations({ modules }: YangLibrary, root: string): object {
  interface Unit {
    readonly name: string;
    readonly revision: string;
  }
  const withSchema = ({ name, revision }: Unit): object => ({
    name,
    revision,
    schema: schemaUrl(root, name, revision),
  });
  const withLocation = ({ name, revision }: Unit): object => ({
    name,
    location: [schemaUrl(root, name, revision)],
  });
  const located = (conformance: 'implement' | 'import'): object[] =>
    modules
      .filter((module) => module['conformance-type'] === conformance)
      .map((module) => ({
        ...withLocation(module),
        revision: conformance === 'import' ? module.revision : undefined,
        submodule: module.submodule.map(withLocation),
      }));
  return {
    'ietf-yang-library:modules-state': {
      module: modules.map((module) => ({
        ...withSchema(module),
        submodule: module.submodule.map(withSchema),
      })),
    },
    'ietf-yang-library:yang-library': {
      'module-set': {
        name: MODULE_SET,
        module: located('implement'),
        'import-only-module': located('import'),
      },
    },
  };
}
