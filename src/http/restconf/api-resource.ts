import { briefly } from '../../common/work.js';
import { checkNames } from '../../data/named-parameters.js';
import { attribute } from '../../xml/writer.js';
import { RESTCONF } from './names.js';
import { rpcsOf } from './operations.js';
import { depthIn } from './query.js';
import { container, EMPTY_LEAF, structureReply, type Value } from './reply/structure.js';
import type { Resource, RestconfRequest } from './resource.js';

export const HOST_META_TYPE = 'application/xrd+xml';

/** Says where the API is (RFC 8040 section 3.1). */
export function hostMeta(root: string): string {
  const link = `<Link rel="restconf"${attribute('href', root)}/>`;
  return `<XRD xmlns="http://docs.oasis-open.org/ns/xri/xrd-1.0">${link}</XRD>\n`;
}

function readOnly(
  name: string,
  valueOf: (request: RestconfRequest) => Value,
  parameters: readonly string[] = [],
): Resource {
  const run = (request: RestconfRequest): ReturnType<typeof structureReply> =>
    structureReply(200, { module: RESTCONF, name }, valueOf(request), request.encoding);
  return { GET: { rpc: () => 'get', parameters, run: (request) => briefly(() => run(request)) } };
}

function libraryVersion({ device }: RestconfRequest): string {
  return device.schema.modules.named('ietf-yang-library')?.revision ?? '';
}

/** Section 3.3. */
export const API = readOnly(
  'restconf',
  (request) => {
    const children = {
      data: container({}),
      operations: container({}),
      'yang-library-version': libraryVersion(request),
    };
    const fields = request.query.get('fields')?.split(';');
    checkNames('field of the API resource', fields ?? [], Object.keys(children));
    const depth = depthIn(request.query);
    const shown = Object.entries(children).filter(([name]) => fields?.includes(name) ?? depth > 1);
    return container(Object.fromEntries(shown));
  },
  ['depth', 'fields'],
);

/** Section 3.3.2. */
export const OPERATIONS = readOnly('operations', ({ device }) => ({
  members: rpcsOf(device.model).map(({ input: { name, module } }) => ({ name, module, value: EMPTY_LEAF })),
}));

/** Section 3.3.3. */
export const YANG_LIBRARY_VERSION = readOnly('yang-library-version', libraryVersion);
