import { HTTPException } from 'hono/http-exception';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { causeOf } from '../../common/errors.js';
import { type ErrorTag, RpcError } from '../../data/rpc-error.js';
import type { ErrorReport } from './documents.js';

/** 400 says that the request is wrong, and 409 that the device refuses it as things stand. */
const STATUSES: Partial<Record<ErrorTag, ContentfulStatusCode>> = {
  'in-use': 409,
  'lock-denied': 409,
  'data-exists': 409,
  'data-missing': 409,
  'operation-failed': 409,
  'resource-denied': 507,
};
const TAGS: Readonly<Record<number, ErrorTag>> = {
  401: 'access-denied',
  403: 'access-denied',
  405: 'operation-not-supported',
  408: 'resource-denied',
  412: 'operation-failed',
  413: 'too-big',
  429: 'resource-denied',
  500: 'operation-failed',
  503: 'resource-denied',
};

/** Turns anything that was thrown into an `RpcError`, so that it has an error-tag. */
export function asRpcError(error: unknown): RpcError {
  if (error instanceof RpcError) return error;
  return error instanceof HTTPException
    ? new RpcError(TAGS[error.status] ?? 'invalid-value', error.message)
    : new RpcError('operation-failed', `internal error: ${causeOf(error)}`);
}

export function controlStatus(error: unknown): ContentfulStatusCode {
  if (error instanceof RpcError) return STATUSES[error.tag] ?? 400;
  return error instanceof HTTPException ? error.status : 500;
}

export function errorReportOf(error: unknown): ErrorReport {
  const refusal = asRpcError(error);
  return { error: { tag: refusal.tag, message: refusal.describe() } };
}
