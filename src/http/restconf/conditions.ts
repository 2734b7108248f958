import { HTTPException } from 'hono/http-exception';
import { opaqueTagOf } from '../opaque-tag.js';
import type { Encoding } from '../rest/media.js';
import type { RestconfRequest } from './resource.js';

// Conditional requests (RFC 7232). Every resource has the entity-tag and the timestamp of the datastore, which
// RFC 8040 sections 3.5.1 and 3.5.2 allow.

function entityTag({ device }: RestconfRequest, encoding: Encoding): string {
  return `"${opaqueTagOf(device)}-${encoding}"`;
}

export function validators(request: RestconfRequest): Record<string, string> {
  const modified = new Date(request.device.running.head.time).toUTCString();
  return { etag: entityTag(request, request.encoding), 'last-modified': modified };
}

/** Whether a header has one of the tags; undefined without that header. */
function matches(header: string | undefined, tags: readonly string[]): boolean | undefined {
  return header?.split(',').some((tag) => tags.includes(tag.trim()));
}

/** Undefined without the header, or if it is not a date, which section 3.3 says to ignore. */
function isModifiedSince({ device }: RestconfRequest, header: string | undefined): boolean | undefined {
  const since = Date.parse(header ?? '');
  return Number.isNaN(since) ? undefined : Math.floor(device.running.head.time / 1000) * 1000 > since;
}

/** A client may read in one encoding and write in the other. */
function currentTags(request: RestconfRequest): string[] {
  return ['*', entityTag(request, 'json'), entityTag(request, 'xml')];
}

const withWeak = (tags: readonly string[]): string[] => tags.flatMap((tag) => [tag, `W/${tag}`]);

function refuse(message: string): never {
  throw new HTTPException(412, { message });
}

/** Steps 1 and 2 of section 6. */
export function checkUnchanged(request: RestconfRequest, exists = true): void {
  const isMatch = matches(request.header('if-match'), exists ? currentTags(request) : []);
  if (isMatch === false) {
    refuse(exists ? 'If-Match does not have the current ETag; read the data again' : 'it does not exist');
  }
  if (isMatch === undefined && isModifiedSince(request, request.header('if-unmodified-since'))) {
    refuse('the configuration has changed since the time in If-Unmodified-Since');
  }
}

export function checkWriteConditions(request: RestconfRequest, exists = true): void {
  checkUnchanged(request, exists);
  if (exists && matches(request.header('if-none-match'), withWeak(currentTags(request)))) {
    refuse('it exists already, and If-None-Match rules that out');
  }
}

/** Steps 3 and 4: whether a GET is answered with 304. */
export function isCached(request: RestconfRequest): boolean {
  return (
    matches(request.header('if-none-match'), withWeak(['*', entityTag(request, request.encoding)])) ??
    isModifiedSince(request, request.header('if-modified-since')) === false
  );
}
