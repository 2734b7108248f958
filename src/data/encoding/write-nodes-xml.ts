import { compareDocumentOrder } from '../../xpath/node.js';
import { isInner, isKeyLeaf } from '../../yang/nodes.js';
import type { Cursor } from '../tree/cursor.js';
import { asValue } from '../tree/tree.js';
import { CHUNK_LENGTH, markupOf, valueXml } from './write-xml.js';

const NODES_PER_PIECE = 100;

/**
 * Writes nodes that come in document order, each with its ancestors and keys but without its other descendants.
 * An `undefined` writes nothing, and only counts towards the next piece, which may then be empty.
 */
export function* writeNodesXml(
  nodes: Iterable<Cursor | undefined>,
  attributesOf: (cursor: Cursor) => string,
): Generator<string> {
  const open: Cursor[] = [];
  let xml = '';
  const write = (cursor: Cursor): void => {
    const { schema } = cursor;
    const markup = markupOf(cursor);
    if (!isInner(schema)) {
      xml += valueXml(markup, asValue(cursor.data) ?? '', attributesOf(cursor));
      return;
    }
    open.push(cursor);
    xml += `${markup.start}${attributesOf(cursor)}>`;
    if (schema.kind === 'list') {
      for (const key of schema.keys) for (const leaf of cursor.stored(key)) write(leaf);
    }
  };
  const closeAllButAncestorsOf = (cursor: Cursor | undefined): void => {
    for (let last = open.at(-1); last; last = open.at(-1)) {
      if (cursor && compareDocumentOrder(cursor.ancestorAt(last.depth), last) === 0) return;
      xml += markupOf(last).close;
      open.pop();
    }
  };

  let count = 0;
  for (const cursor of nodes) {
    if (cursor) {
      closeAllButAncestorsOf(cursor);
      while (open.length + 1 < cursor.depth) write(cursor.ancestorAt(open.length + 1));
      if (!isKeyLeaf(cursor.schema)) write(cursor);
    }
    if (++count % NODES_PER_PIECE === 0 || xml.length >= CHUNK_LENGTH) {
      yield xml;
      xml = '';
    }
  }
  closeAllButAncestorsOf(undefined);
  yield xml;
}
