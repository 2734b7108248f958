import { didYouMean, quote } from '../../common/wording.js';
import { type Dialect, findChild } from '../../data/encoding/dialect.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import {
  childrenOf,
  type DataNode,
  isInner,
  isKeyLeaf,
  isNonPresence,
  type SchemaNode,
} from '../../yang/nodes.js';

/**
 * How much of a node a reply shows. `plain` stops at list entries, which show their `keys`, and at presence
 * containers, which show `nothing`. `shallow` stops at all containers. A map is a `select`.
 */
export type Shape = 'deep' | 'plain' | 'shallow' | 'keys' | 'nothing' | ReadonlyMap<DataNode, Shape>;

export interface RenderedChild {
  readonly node: DataNode;
  readonly instances: Iterable<Cursor>;
  readonly shape: Shape;
}

export function renderedChildren(cursor: Cursor, shape: Shape): RenderedChild[] {
  return childrenOf(cursor.schema).flatMap((node) => {
    const inner = shapeOfChild(node, shape);
    return inner && cursor.has(node) ? { node, instances: cursor.stored(node), shape: inner } : [];
  });
}

function shapeOfChild(node: DataNode, shape: Shape): Shape | undefined {
  if (typeof shape !== 'string') return shape.get(node);
  if (shape === 'nothing' || (shape === 'keys' && !isKeyLeaf(node))) return undefined;
  if (shape === 'deep' || !isInner(node)) return shape;
  if (node.kind === 'list') return node.keys.length > 0 ? 'keys' : shape;
  return shape === 'plain' && isNonPresence(node) ? shape : 'nothing';
}

export function* page<T>(items: Iterable<T>, offset: number, limit: number): Generator<T> {
  let index = 0;
  for (const item of items) {
    if (index >= offset + limit) return;
    if (index++ >= offset) yield item;
  }
}

/** Reads `a;b(c;d);e/f`, where `*` is every child. What is selected comes whole. */
export function parseSelect(text: string, schema: SchemaNode, dialect: Dialect): Shape {
  const tokens = text.match(/[;()/]|[^;()/\s]+/g) ?? [];
  const fail = (problem: string): never => {
    throw new RpcError('invalid-value', `select ${quote(text)} ${problem}`);
  };
  const accept = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  const item = (parent: SchemaNode, into: Map<DataNode, Shape>): void => {
    const name = tokens.shift() ?? fail('ends too soon');
    if (name === '*') return childrenOf(parent).forEach((child) => into.set(child, 'deep'));
    const node =
      findChild(parent, name, dialect) ??
      fail(
        `names ${quote(name)}, which is not there${didYouMean(
          name,
          childrenOf(parent).map((child) =>
            child.name === name ? `${child.module.name}:${name}` : child.name,
          ),
        )}`,
      );
    const earlier = into.get(node);
    const inner = new Map(typeof earlier === 'object' ? earlier : []);
    if (accept('/')) item(node, inner);
    else if (accept('(')) items(node, inner, ')');
    into.set(node, inner.size === 0 || earlier === 'deep' ? 'deep' : inner);
  };
  const items = (parent: SchemaNode, into: Map<DataNode, Shape>, end: string | undefined): Shape => {
    do item(parent, into);
    while (accept(';'));
    return tokens.shift() === end ? into : fail('is not of the form a;b(c;d)');
  };
  return items(schema, new Map(), undefined);
}
