import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Dialect } from '../../data/encoding/dialect.js';
import type { ErrorTag, RpcError } from '../../data/rpc-error.js';
import { textElement } from '../../xml/writer.js';
import { type Encoding, mediaType } from './media.js';
import { urlOf } from './target.js';

const STATUSES: Partial<Record<ErrorTag, ContentfulStatusCode>> = {
  'access-denied': 403,
  'in-use': 409,
  'lock-denied': 409,
  'data-exists': 409,
  'too-big': 413,
  'resource-denied': 507,
};

/** Any error-tag that is not listed means a bad request. */
export function restStatus({ tag }: RpcError): ContentfulStatusCode {
  return STATUSES[tag] ?? 400;
}

export function restErrors(
  refusal: RpcError,
  encoding: Encoding,
  dialect: Dialect,
): { type: string; text: string } {
  const errors = refusal.all.map(({ tag, message, details: { appTag, path, line } }) =>
    Object.entries({
      'error-tag': tag,
      'error-app-tag': appTag,
      'error-urlpath': path && urlOf(path, dialect),
      'error-message':
        tag === 'malformed-message' && line !== undefined ? `line ${line}: ${message}` : message,
    }).filter((field): field is [string, string] => field[1] !== undefined),
  );
  const type = mediaType('data', encoding);
  if (encoding === 'json') {
    return {
      type,
      text: `${JSON.stringify({ errors: { error: errors.map((fields) => Object.fromEntries(fields)) } })}\n`,
    };
  }
  const xml = errors.map(
    (fields) => `<error>${fields.map(([name, value]) => textElement(name, value)).join('')}</error>`,
  );
  return { type, text: `<errors xmlns="http://tail-f.com/ns/tailf-rest-error">${xml.join('')}</errors>\n` };
}
