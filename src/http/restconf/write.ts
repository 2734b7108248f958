import type { Work } from '../../common/work.js';
import { editAt, type Insert, keysOfEdit } from '../../data/edit/edit.js';
import { formatResourcePath, parseResourcePath } from '../../data/encoding/resource-path.js';
import { resolvePath } from '../../data/indexes/search.js';
import { wordParameter } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree/instance.js';
import { identityOf } from '../../device/datastores/nmda.js';
import { type InstancePath, nameOf } from '../../yang/instance-path.js';
import { type InnerNode, isKeyLeaf, isNonPresence } from '../../yang/nodes.js';
import { existing, notFound } from '../rest/target.js';
import { refuseIfKept } from '../rest/write.js';
import type { BodyNode } from './body/body-node.js';
import { fromRoot, readChildren, readResource } from './body/resource-edit.js';
import { commit } from './commit.js';
import { checkWriteConditions } from './conditions.js';
import { insertOf, POSITIONS } from './insert.js';
import { DATA } from './names.js';
import type { RestconfReply, RestconfRequest } from './resource.js';
import { configurationOf, datastoreOf, type WritableTarget } from './target.js';

/** POST (RFC 8040 section 4.4.1). `parent` is the node of the target. */
export function* create(
  request: RestconfRequest,
  target: WritableTarget,
  parent: InnerNode,
): Work<RestconfReply> {
  existing(configurationOf(request, target), target.path);
  checkWriteConditions(request);
  const children = yield* readChildren(bodyOf(request), parent, target.path);
  const [child] = children;
  if (!child || children.length > 1) {
    throw new RpcError('invalid-value', `POST creates one resource, and the body holds ${children.length}`);
  }
  const path = [...target.path, { schema: child.schema, keys: keysOfEdit(child) }];
  if (isKeyLeaf(child.schema)) {
    throw new RpcError('data-exists', `${nameOf(path)} is a key, and exists`, { path });
  }
  const edit = fromRoot(path, { ...child, operation: 'create', insert: insertIn(request, path) });
  const headers = yield* commit(request, target, [edit], { action: actionOf('POST', path) });
  const store = target.store === 'data' ? 'data' : `ds/${identityOf(target.store)}`;
  return {
    status: 201,
    headers: { ...headers, location: `${request.root}/${store}${formatResourcePath(path)}` },
  };
}

/** PUT (section 4.5). */
export function* replace(request: RestconfRequest, target: WritableTarget): Work<RestconfReply> {
  const { path } = target;
  if (path.length === 0) return yield* writeDatastore(request, target, 'PUT');
  const root = configurationOf(request, target);
  existing(root, path.slice(0, -1));
  const exists = resolvePath(root, path)?.origin === 'stored';
  checkWriteConditions(request, exists);
  const edit = {
    ...(yield* readResource(bodyOf(request), path, 'replace')),
    insert: insertIn(request, path),
  };
  const headers = yield* commit(request, target, [fromRoot(path, edit)], { action: actionOf('PUT', path) });
  return { status: exists ? 204 : 201, headers };
}

/** The plain PATCH (section 4.6.1). */
export function* merge(request: RestconfRequest, target: WritableTarget): Work<RestconfReply> {
  const { path } = target;
  if (path.length === 0) return yield* writeDatastore(request, target, 'PATCH');
  existing(configurationOf(request, target), path);
  checkWriteConditions(request);
  const edit = fromRoot(path, yield* readResource(bodyOf(request), path, 'merge'));
  return {
    status: 204,
    headers: yield* commit(request, target, [edit], { action: actionOf('PATCH', path) }),
  };
}

/** DELETE (section 4.7). */
export function* remove(request: RestconfRequest, target: WritableTarget): Work<RestconfReply> {
  const { path } = target;
  const { origin, schema } = existing(configurationOf(request, target), path);
  if (origin === 'implicit' && !isNonPresence(schema)) notFound(`${nameOf(path)} is not set`);
  checkWriteConditions(request);
  const verify = (result: Branch): void =>
    refuseIfKept(request.device.schema, { path, node: path.at(-1)?.schema, isCollection: false }, result);
  const headers = yield* commit(request, target, [editAt(path, 'delete')], {
    action: actionOf('DELETE', path),
    verify: datastoreOf(target) === 'running' ? verify : undefined,
  });
  return { status: 204, headers };
}

/** Appendix B.2.3 and B.2.4. */
function* writeDatastore(
  request: RestconfRequest,
  target: WritableTarget,
  method: 'PUT' | 'PATCH',
): Work<RestconfReply> {
  // RFC 8341 section 3.2.3.
  if (method === 'PUT') request.device.access?.of(request.author)?.checkRpc('copy-config');
  checkWriteConditions(request);
  const edits = yield* readChildren(bodyOf(request).only(DATA), request.device.schema.root, []);
  const headers = yield* commit(request, target, edits, {
    action: actionOf(method, []),
    defaultOperation: method === 'PUT' ? 'replace' : 'merge',
  });
  return { status: 204, headers };
}

export function bodyOf({ body }: RestconfRequest): BodyNode {
  if (body) return body;
  throw new RpcError('invalid-value', 'this request needs a body', { type: 'protocol' });
}

/** For the history. */
export function actionOf(method: string, path: InstancePath): string {
  return `${method} ${path.at(-1)?.schema.name ?? 'data'}`;
}

function insertIn({ query, device }: RestconfRequest, path: InstancePath): Insert | undefined {
  const point = query.get('point');
  const anchor = point === undefined ? undefined : parseResourcePath(point, device.schema);
  return insertOf(path, wordParameter(query, 'insert', POSITIONS), anchor);
}
