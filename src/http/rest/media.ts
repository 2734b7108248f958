import { HTTPException } from 'hono/http-exception';
import { quote } from '../../common/wording.js';

export type Encoding = 'json' | 'xml';
export type ResourceKind = 'api' | 'datastore' | 'data' | 'collection' | 'operation';

export function encodingOf(mediaType: string | undefined): Encoding | undefined {
  const suffix = /[/+](json|xml)\s*(?:;|$)/i.exec(mediaType ?? '')?.[1]?.toLowerCase();
  return suffix === 'json' || suffix === 'xml' ? suffix : undefined;
}

/** The media ranges of an Accept header, the best liked first. */
export function acceptedRanges(accept: string | undefined): string[] {
  const weightOf = (range: string): number => Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1);
  const ranges = (accept?.trim() ? accept : '*/*').split(',').filter((range) => weightOf(range) > 0);
  return ranges.sort((a, b) => weightOf(b) - weightOf(a));
}

/**
 * Chooses the reply's encoding from the Accept header, in which only XML or JSON matters. For a wildcard it
 * is the encoding of the request's body, or else XML.
 */
export function negotiate(accept: string | undefined, contentType: string | undefined): Encoding | undefined {
  const ranges = acceptedRanges(accept);
  const named = ranges.flatMap((range) => encodingOf(range.trim()) ?? []);
  return (
    named[0] ?? (ranges.some((range) => range.includes('*')) ? (encodingOf(contentType) ?? 'xml') : undefined)
  );
}

export function refuseAccept(accept: string | undefined): never {
  throw new HTTPException(406, { message: `Accept is ${quote(accept ?? '')}, and replies are XML or JSON` });
}

export function mediaType(kind: ResourceKind, encoding: Encoding): string {
  return `application/vnd.yang.${kind}+${encoding}`;
}

/** A short reply, in both encodings. */
export type TextReply = Readonly<Record<Encoding, string>>;
