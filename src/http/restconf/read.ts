import { wordParameter } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { DEFAULTS_MODES } from '../../data/tree/with-defaults.js';
import { holdsState } from '../../yang/holds-state.js';
import { type InstancePath, nameOf } from '../../yang/instance-path.js';
import type { DataNode } from '../../yang/nodes.js';
import { existing, notFound } from '../rest/target.js';
import { checkUnchanged, isCached, validators } from './conditions.js';
import { dataType } from './media.js';
import { DATA } from './names.js';
import { originsIn } from './origins.js';
import { depthIn } from './query.js';
import { CONTENTS, DataWriter, type Retrieval } from './reply/data-writer.js';
import { encoderFor } from './reply/encoder.js';
import { parseFields } from './reply/fields.js';
import type { RestconfReply, RestconfRequest } from './resource.js';
import { serverState } from './server-state.js';
import { followsRunning, isWholeList, type Target } from './target.js';

export const READ_PARAMETERS = ['content', 'depth', 'fields', 'with-defaults'];

/** RFC 8040 section 4.3. */
export function read(request: RestconfRequest, target: Target): RestconfReply {
  const { device, query, encoding } = request;
  const { path, store } = target;
  const node = path.at(-1)?.schema;
  const schema = node ?? device.schema.root;
  const fields = query.get('fields');
  const defaults = wordParameter(query, 'with-defaults', DEFAULTS_MODES) ?? 'explicit';
  const retrieval: Retrieval = {
    content: wordParameter(query, 'content', CONTENTS) ?? 'all',
    depth: depthIn(query),
    fields: fields === undefined ? undefined : parseFields(fields, schema),
    // RFC 8527 section 3.2.1: operational has every value that is in use, whether it is configured or not.
    defaults: store === 'operational' && defaults === 'explicit' ? 'report-all' : defaults,
  };
  const hasState =
    store === 'data' && (!schema.config || (retrieval.content !== 'config' && holdsState(schema)));
  const root = open(request, target, hasState);
  const instances =
    node && (isWholeList(path) ? entriesAt(root, path, node, request) : [existing(root, path)]);

  const isTagged = followsRunning(target) && schema.config;
  const headers = isTagged ? validators(request) : {};
  if (isTagged) checkUnchanged(request);
  // State data changes without a new ETag, so a reply that may have some is never taken from a cache.
  if (isTagged && !hasState && isCached(request)) return { status: 304, headers };
  const annotate = originsIn(request);
  const writer = new DataWriter(encoderFor(encoding, device.schema.modules), { ...retrieval, annotate });
  return {
    status: 200,
    headers: { ...headers, 'content-type': dataType(encoding) },
    body: instances ? writer.resource(instances) : writer.wrapped(DATA, root),
  };
}

/** State data is slow to build, so only the part that the target may hold is built. */
function open(request: RestconfRequest, { store, path }: Target, hasState: boolean): Cursor {
  const reader = request.device.readerFor(request.author);
  if (store === 'operational') return reader.datastore(store, serverState(request));
  if (store !== 'data') return reader.datastore(store);
  if (!hasState) return reader.configuration('running');
  const top = path[0]?.schema;
  if (top?.config) return reader.operational(request.server.state(request.author));
  const state = serverState(request);
  return top && state[top.slot] ? reader.runningWith(state) : reader.operational(state);
}

function entriesAt(
  root: Cursor,
  path: InstancePath,
  node: DataNode,
  { encoding }: RestconfRequest,
): Iterable<Cursor> {
  const parent = existing(root, path.slice(0, -1));
  const entries = (): Iterable<Cursor> => (parent.has(node) ? parent.stored(node) : parent.instances(node));
  const [first, second] = entries();
  if (!first) notFound(`${nameOf(path)} has no entries`);
  if (second && encoding === 'xml') {
    const message = `${node.name} has several entries, and an XML document holds one; name one, or ask for JSON`;
    throw new RpcError('invalid-value', message, { type: 'protocol' });
  }
  return entries();
}
