import { quote } from '../../../common/wording.js';
import { childNamed } from '../../../data/encoding/resource-path.js';
import { RpcError } from '../../../data/rpc-error.js';
import type { DataNode, SchemaNode } from '../../../yang/nodes.js';

/** The children that `fields` selects. One that is selected whole has no `Fields` of its own. */
export type Fields = Map<DataNode, Fields | undefined>;

/** Reads `a;b(c;d);e/f` (RFC 8040 section 4.8.3), about the children of `schema`. */
export function parseFields(text: string, schema: SchemaNode): Fields {
  const tokens = text.match(/[;()/]|[^;()/]+/g) ?? [];
  const fail = (problem: string): never => {
    throw new RpcError('invalid-value', `fields ${quote(text)} ${problem}`, { type: 'protocol' });
  };
  const accept = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  const child = (parent: SchemaNode): DataNode => {
    const name = tokens.shift() ?? fail('ends too soon');
    try {
      return childNamed(parent, name);
    } catch (error) {
      if (!(error instanceof RpcError)) throw error;
      return fail(`cannot be used: ${error.message}`);
    }
  };
  const path = (parent: SchemaNode, into: Fields): void => {
    const node = child(parent);
    const isWhole = into.has(node) && !into.get(node);
    const inner: Fields = new Map(into.get(node));
    const hasInner = tokens[0] === '/' || tokens[0] === '(';
    if (accept('/')) path(node, inner);
    else if (accept('(')) paths(node, inner, ')');
    into.set(node, hasInner && !isWhole ? inner : undefined);
  };
  const paths = (parent: SchemaNode, into: Fields, end: string | undefined): Fields => {
    do path(parent, into);
    while (accept(';'));
    return tokens.shift() === end ? into : fail('is not of the form a;b(c;d);e/f');
  };
  return paths(schema, new Map(), undefined);
}
