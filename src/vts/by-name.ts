import type { Cursor } from '../data/cursor.js';
import { RpcError } from '../data/rpc-error.js';
import { isInner, type SchemaNode } from '../yang/nodes.js';

/** The instances at a path of plain names. A user's own VTS modules have other namespaces than ours. */
export function select(from: Cursor, path: string): readonly Cursor[] {
  let schema: SchemaNode = from.schema;
  let cursors: readonly Cursor[] = [from];
  for (const name of path.split('/')) {
    const [node] = isInner(schema) ? schema.content.named(name) : [];
    if (!node) {
      throw new RpcError(
        'unknown-element',
        `this needs the node ${path}, and the loaded modules have no ${name} there`,
      );
    }
    cursors = cursors.flatMap((cursor) => cursor.instances(node));
    schema = node;
  }
  return cursors;
}

export function valuesAt(from: Cursor, path: string): string[] {
  return select(from, path).flatMap(({ value }) => value ?? []);
}

/** `stem-N`, with the least N from `first` on that is not taken. */
export function freeName(stem: string, taken: readonly string[], first = 1): string {
  const names = new Set(taken);
  let number = first;
  while (names.has(`${stem}-${number}`)) number++;
  return `${stem}-${number}`;
}
