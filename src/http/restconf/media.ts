import { HTTPException } from 'hono/http-exception';
import { quote } from '../../common/wording.js';
import { acceptedRanges, type Encoding, encodingOf } from '../rest/media.js';

/** RFC 8040 section 11.3, and RFC 8072 section 4.2. */
export const DATA_TYPES = ['application/yang-data+xml', 'application/yang-data+json'];
export const YANG_PATCH_TYPES = ['application/yang-patch+xml', 'application/yang-patch+json'];

export function dataType(encoding: Encoding): string {
  return `application/yang-data+${encoding}`;
}

/** A media type without its parameters. */
export function essenceOf(mediaType: string | undefined): string {
  return (mediaType?.split(';')[0] ?? '').trim().toLowerCase();
}

/** The type among those `offered` that the client likes best. A wildcard means the first. */
export function acceptedType(accept: string | undefined, offered: readonly string[]): string | undefined {
  const ranges = acceptedRanges(accept).map(essenceOf);
  const isCovered = (type: string): boolean =>
    ranges.includes('*/*') || ranges.includes(type.replace(/\/.*/, '/*'));
  return ranges.find((range) => offered.includes(range)) ?? offered.find(isCovered);
}

/** Section 5.2: what Accept asks for, or else the encoding of the request's body, or else XML. */
export function replyEncoding(accept: string | undefined, contentType: string | undefined): Encoding {
  const fallback = encodingOf(contentType) ?? 'xml';
  return encodingOf(acceptedType(accept, [dataType(fallback), ...DATA_TYPES])) ?? fallback;
}

export function checkAccept(accept: string | undefined, offered: readonly string[]): void {
  if (acceptedType(accept, offered)) return;
  const message = `Accept is ${quote(accept ?? '')}, and this resource comes as ${offered.join(' or ')}`;
  throw new HTTPException(406, { message });
}

export function checkContentType(contentType: string | undefined, taken: readonly string[]): void {
  if (taken.includes(essenceOf(contentType))) return;
  const message = `Content-Type is ${quote(contentType ?? '')}, and must be ${taken.join(' or ')}`;
  throw new HTTPException(415, { message });
}
