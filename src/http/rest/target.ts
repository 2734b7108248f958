import { HTTPException } from 'hono/http-exception';
import { didYouMean, quote } from '../../common/wording.js';
import type { Dialect } from '../../data/encoding/dialect.js';
import { LoosePaths } from '../../data/encoding/loose-path.js';
import { resolvePath } from '../../data/indexes/search.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { DeviceModel } from '../../device/model.js';
import { type InstancePath, nameOf } from '../../yang/instance-path.js';
import { type DataNode, isInner, isSequence, type OperationSchema } from '../../yang/nodes.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { textOf } from '../../yang/types/value.js';

/** What a URL names: a datastore, a node, a whole list, or an operation on one of the first two. */
export interface Target {
  readonly path: InstancePath;
  /** Undefined for the datastore. */
  readonly node: DataNode | undefined;
  readonly isCollection: boolean;
  readonly operation: OperationSchema | undefined;
}

export function parseTarget(
  segments: readonly string[],
  { schema, behaviour }: Pick<DeviceModel, 'schema' | 'behaviour'>,
): Target {
  const isCall = segments.at(-2) === '_operations';
  let path: InstancePath;
  try {
    path = new LoosePaths(schema, behaviour.dialect).fromSegments(isCall ? segments.slice(0, -2) : segments);
  } catch (error) {
    if (error instanceof RpcError && error.tag === 'unknown-element') notFound(error.message);
    throw error;
  }
  const last = path.at(-1);
  const node = last?.schema;
  const isCollection = last !== undefined && isSequence(last.schema) && last.keys.length === 0;
  if (!isCall) return { path, node, isCollection, operation: undefined };

  const holder = node ?? schema.root;
  const operations = isInner(holder) && !isCollection ? holder.content.operations : [];
  const [prefix, name] = splitPrefix(segments.at(-1) ?? '');
  const operation = operations.find(
    ({ input }) => input.name === name && ['', input.module.name, input.module.prefix].includes(prefix),
  );
  const suggestion = didYouMean(
    name,
    operations.map(({ input }) => input.name),
  );
  return {
    path,
    node,
    isCollection,
    operation: operation ?? notFound(`${nameOf(path)} has no operation ${quote(name)}${suggestion}`),
  };
}

/** The node at a path, which must exist. */
export function existing(root: Cursor, path: InstancePath): Cursor {
  const cursor = resolvePath(root, path);
  if (cursor) return cursor;
  const depth = path.findIndex((_, index) => !resolvePath(root, path.slice(0, index + 1)));
  return notFound(`${nameOf(path.slice(0, depth + 1))} does not exist`);
}

export function notFound(message: string): never {
  throw new HTTPException(404, { message });
}

export function moduleNameOf({ module }: DataNode, { moduleNames }: Dialect): string {
  return moduleNames.get(module.name) ?? module.name;
}

/** The URL of a node. A segment gets a module prefix only where its name alone would be ambiguous. */
export function urlOf(path: InstancePath, dialect: Dialect): string {
  const segments = path.flatMap(({ schema, keys }) => [
    schema.parent.content.named(schema.name).length > 1
      ? `${moduleNameOf(schema, dialect)}:${schema.name}`
      : schema.name,
    ...(keys.length > 0 ? [keys.map(textOf).map(encodeURIComponent).join()] : []),
  ]);
  return [`${dialect.urlPrefix ?? ''}/api/running`, ...segments].join('/');
}
