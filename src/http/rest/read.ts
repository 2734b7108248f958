import type { Dialect } from '../../data/encoding/dialect.js';
import { numberParameter } from '../../data/named-parameters.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import { entriesOf } from '../../data/tree/tree.js';
import { isSequence } from '../../yang/nodes.js';
import type { ResourceKind } from './media.js';
import { queryFlag } from './query.js';
import type { Body } from './render.js';
import { page, parseSelect, renderedChildren, type Shape } from './shape.js';
import { existing, type Target } from './target.js';

export const READ_PARAMETERS = ['deep', 'shallow', 'offset', 'limit', 'select'];

/** What a GET answers with. An empty list has no body. */
export function read(
  root: Cursor,
  { path, node, isCollection }: Target,
  query: ReadonlyMap<string, string>,
  dialect: Dialect,
): { kind: ResourceKind; body: Body } | undefined {
  if (queryFlag(query, 'deep') && queryFlag(query, 'shallow')) {
    throw new RpcError('invalid-value', 'deep and shallow exclude each other');
  }
  const select = query.get('select');
  const depth = queryFlag(query, 'deep') ? 'deep' : queryFlag(query, 'shallow') ? 'shallow' : 'plain';
  const shape: Shape = select === undefined ? depth : parseSelect(select, node ?? root.schema, dialect);
  const offset = numberParameter(query, 'offset', 0, 1e9) ?? 0;
  const limit =
    query.get('limit') === 'unbounded' ? Infinity : (numberParameter(query, 'limit', 1, 1e9) ?? Infinity);

  if (node && isCollection && isSequence(node)) {
    const parent = existing(root, path.slice(0, -1));
    if (entriesOf(parent.branch, node).size <= offset) return undefined;
    return {
      kind: 'collection',
      body: {
        wrapper: 'collection',
        children: [{ node, instances: page(parent.stored(node), offset, limit), shape }],
      },
    };
  }
  const cursor = existing(root, path);
  // On a container, `offset` and `limit` go to the lists that are directly in it.
  const children = renderedChildren(cursor, shape).map((child) =>
    child.node.kind === 'list' ? { ...child, instances: page(child.instances, offset, limit) } : child,
  );
  return node
    ? { kind: 'data', body: { single: cursor, node, shape, children } }
    : { kind: 'datastore', body: { wrapper: 'data', children } };
}
