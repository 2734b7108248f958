import { listing, quote } from '../../common/wording.js';
import { briefly } from '../../common/work.js';
import { parseResourcePath, percentDecode, refuseKeys } from '../../data/encoding/resource-path.js';
import { RpcError } from '../../data/rpc-error.js';
import { identityOf, nmdaDatastores } from '../../device/datastores/nmda.js';
import type { Device } from '../../device/device.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { isInner, type OperationSchema } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { notFound } from '../rest/target.js';
import { DATA_TYPES, essenceOf, YANG_PATCH_TYPES } from './media.js';
import { operationResource } from './operations.js';
import { read, READ_PARAMETERS } from './read.js';
import type { Method, Resource } from './resource.js';
import { isEditable, isWholeList, type Store, type WritableTarget } from './target.js';
import { create, merge, remove, replace } from './write.js';
import { yangPatch } from './yang-patch.js';

/** What is below `{+restconf}/ds` (RFC 8527 section 3.1). */
export function datastoreResource([given = '', ...segments]: readonly string[], device: Device): Resource {
  if (!device.model.nmda) notFound('the datastores under ds need --nmda');
  const stores = nmdaDatastores(device.datastores.names);
  const identities = stores.map(identityOf);
  const identity = percentDecode(given, 'the name of the datastore');
  const store =
    stores[identities.indexOf(identity)] ??
    notFound(`there is no datastore ${quote(identity)}, only ${listing(identities)}`);
  return dataResource(store, segments, device.schema);
}

/** A datastore, a data resource or an action (RFC 8040 sections 3.4 to 3.6). */
export function dataResource(store: Store, segments: readonly string[], schema: Schema): Resource {
  const parent = pathOf(segments.slice(0, -1), schema);
  const action = actionNamed(segments.at(-1) ?? '', parent);
  if (action) {
    if (isWholeList(parent)) refuseKeys(parent);
    return store === 'data' || store === 'operational' ? operationResource(action, parent) : {};
  }
  const path = pathOf(segments, schema);
  const GET: Method = {
    rpc: (query) =>
      store !== 'data' ? 'get-data' : query.get('content') === 'config' ? 'get-config' : 'get',
    parameters: store === 'operational' ? [...READ_PARAMETERS, 'with-origin'] : READ_PARAMETERS,
    run: (request) => briefly(() => read(request, { store, path })),
  };
  const isReadOnly = store === 'intended' || store === 'operational' || store === 'startup';
  return isReadOnly || !isEditable(path) ? { GET } : { GET, ...writeMethods({ store, path }, schema) };
}

function writeMethods(target: WritableTarget, { root }: Schema): Resource {
  const { path, store } = target;
  const node = path.at(-1)?.schema ?? root;
  const method = (
    consumes: readonly string[],
    parameters: readonly string[],
    run: Method['run'],
  ): Method => ({
    rpc: () => (store === 'data' ? 'edit-config' : 'edit-data'),
    consumes,
    parameters,
    run: (request) => (isWholeList(path) ? refuseKeys(path) : run(request)),
  });
  const placing = ['insert', 'point'];
  return {
    ...(isInner(node) && { POST: method(DATA_TYPES, placing, (request) => create(request, target, node)) }),
    PUT: method(DATA_TYPES, node === root ? [] : placing, (request) => replace(request, target)),
    PATCH: method([...DATA_TYPES, ...YANG_PATCH_TYPES], [], (request) => {
      const isYangPatch = YANG_PATCH_TYPES.includes(essenceOf(request.header('content-type')));
      return isYangPatch ? yangPatch(request, target) : merge(request, target);
    }),
    ...(node !== root && { DELETE: method([], [], (request) => remove(request, target)) }),
  };
}

function pathOf(segments: readonly string[], schema: Schema): InstancePath {
  try {
    return parseResourcePath(segments.map((segment) => `/${segment}`).join(''), schema);
  } catch (error) {
    if (error instanceof RpcError && error.tag === 'unknown-element') notFound(error.message);
    throw error;
  }
}

function actionNamed(segment: string, parent: InstancePath): OperationSchema | undefined {
  const node = parent.at(-1)?.schema;
  if (!node || !isInner(node) || segment.includes('=')) return undefined;
  const name = percentDecode(segment, quote(segment));
  return node.content.operations.find(
    ({ input }) => !input.isHidden && [input.memberName, `${input.module.name}:${input.name}`].includes(name),
  );
}
