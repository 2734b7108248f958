import type { Cursor } from '../../data/tree/cursor.js';
import { attribute } from '../../xml/writer.js';
import { isTyped } from '../../yang/nodes.js';
import { refuseQuery } from './query.js';
import type { Retrieval } from './reply/data-writer.js';
import type { RestconfRequest } from './resource.js';

const ORIGIN_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-origin';

function originOf({ schema, origin }: Cursor): string | undefined {
  if (schema.kind === 'root' || !schema.config) return undefined;
  return origin === 'implicit' && isTyped(schema) ? 'default' : 'intended';
}

/** `with-origin` (RFC 8527 section 3.2.2). A node without the annotation has the origin of its parent. */
export function originsIn({ query }: RestconfRequest): Retrieval['annotate'] {
  const value = query.get('with-origin');
  if (value === undefined) return undefined;
  if (value !== '') refuseQuery('with-origin takes no value');
  return (cursor, isTop) => {
    const origin = originOf(cursor);
    if (!origin || (!isTop && cursor.parent && originOf(cursor.parent) === origin)) return undefined;
    return {
      xml: attribute('xmlns:or', ORIGIN_NAMESPACE) + attribute('or:origin', `or:${origin}`),
      json: { 'ietf-origin:origin': `ietf-origin:${origin}` },
    };
  };
}
