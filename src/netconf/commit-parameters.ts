import { limits, pastLimit } from '../common/limits.js';
import type { Author } from '../device/author.js';
import type { CommitMetadata } from '../store/commit-metadata.js';
import type { XmlTag } from '../xml/reader.js';
import { TRACE_CONTEXT_NAMESPACE } from './namespaces.js';
import type { Parameters } from './parameters.js';

/** The commit parameters of `tailf-netconf-ncs` that go into the history. An upper NSO sends them to a lower one. */
export const COMMIT_PARAMETERS = ['label', 'comment', 'trace-id'];

/** W3C Trace Context section 3.2: a version, a trace id, a parent id and flags. Only later versions may add more. */
const TRACEPARENT =
  /^(?!ff|00.{53}-)[\da-f]{2}-(?!0{32})[\da-f]{32}-(?!0{16})[\da-f]{16}-[\da-f]{2}(?:-.*)?$/;

/** The author of one request: the session's, with what the request says about its change. */
export function withMetadata(author: Author, rpc: XmlTag | undefined, parameters: Parameters): Author {
  const text = (name: string): string | undefined => {
    const value = parameters.text(name);
    if (value === undefined || value.length <= limits['comment-length']) {
      return value === '' ? undefined : value;
    }
    return parameters.fail(
      'too-big',
      name,
      pastLimit('comment-length', `${name} has more than %s characters`),
    );
  };
  const [label, comment, traceId] = COMMIT_PARAMETERS.map(text);
  const metadata: CommitMetadata = {
    ...(label && { label }),
    ...(comment && { comment }),
    ...(traceId && { traceId }),
    ...traceContextOf((name) => traceAttribute(rpc, name)),
  };
  return Object.keys(metadata).length > 0 ? { ...author, metadata } : author;
}

function traceAttribute(rpc: XmlTag | undefined, wanted: string): string | undefined {
  return rpc?.attributes.find(
    ({ name, namespace }) => name === wanted && namespace === TRACE_CONTEXT_NAMESPACE,
  )?.value;
}

/**
 * Reads a trace context from the attributes or the HTTP headers of a request. One that is malformed is ignored, as
 * the W3C asks, so that tracing cannot make a request fail.
 */
export function traceContextOf(
  valueOf: (name: string) => string | undefined,
): Pick<CommitMetadata, 'traceContext'> {
  const [traceparent, tracestate] = ['traceparent', 'tracestate'].map((name) => {
    const value = valueOf(name);
    return value !== undefined && value.length <= limits['comment-length'] ? value.trim() : undefined;
  });
  if (!traceparent || !TRACEPARENT.test(traceparent)) return {};
  return { traceContext: { traceparent, ...(tracestate && { tracestate }) } };
}
