import { ORIGIN_NAMESPACE, originOf } from '../../data/tree/origin.js';
import { attribute } from '../../xml/writer.js';
import { refuseQuery } from './query.js';
import type { Retrieval } from './reply/data-writer.js';
import type { RestconfRequest } from './resource.js';

/** `with-origin` (RFC 8527 section 3.2.2). Configuration without the annotation has the origin of its parent. */
export function originsIn({ query }: RestconfRequest): Retrieval['annotate'] {
  const value = query.get('with-origin');
  if (value === undefined) return undefined;
  if (value !== '') refuseQuery('with-origin takes no value');
  return (cursor, isTop) => {
    const { schema, parent } = cursor;
    if (!schema.config) return undefined;
    const origin = originOf(cursor);
    if (!isTop && parent?.parent && originOf(parent) === origin) return undefined;
    return {
      xml: attribute('xmlns:ietf-origin', ORIGIN_NAMESPACE) + attribute('ietf-origin:origin', origin),
      json: { 'ietf-origin:origin': origin },
    };
  };
}
