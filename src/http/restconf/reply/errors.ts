import { HTTPException } from 'hono/http-exception';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { type ErrorInfo, type ErrorTag, RpcError } from '../../../data/rpc-error.js';
import { NETCONF_NAMESPACE, YANG_NAMESPACE } from '../../../xml/namespaces.js';
import { formatUnmaskedPath, formatUnmaskedXmlPath, type InstancePath } from '../../../yang/instance-path.js';
import { asRpcError } from '../../control/errors.js';
import type { Encoding } from '../../rest/media.js';
import { RESTCONF } from '../names.js';
import { container, type Member, Spelt, structureReply, type Value } from './structure.js';

/** RFC 8040 section 7. Any other error-tag means a bad request. */
const STATUSES: Partial<Record<ErrorTag, ContentfulStatusCode>> = {
  'in-use': 409,
  'too-big': 413,
  'access-denied': 403,
  'lock-denied': 409,
  'resource-denied': 409,
  'rollback-failed': 500,
  'data-exists': 409,
  'data-missing': 409,
  'operation-not-supported': 501,
  'operation-failed': 500,
  'partial-operation': 500,
};

export function statusOf(error: unknown): ContentfulStatusCode {
  if (!(error instanceof RpcError)) return error instanceof HTTPException ? error.status : 500;
  // Of the two codes for `operation-failed`, 412 is for data that breaks a constraint, since a retry cannot help.
  return error.tag === 'operation-failed' && error.details.path ? 412 : (STATUSES[error.tag] ?? 400);
}

/** Section 7.1. */
export function errorReply(error: unknown, encoding: Encoding): ReturnType<typeof structureReply> {
  return structureReply(statusOf(error), { module: RESTCONF, name: 'errors' }, errorsOf(error), encoding);
}

/** The content of `errors`. */
export function errorsOf(error: unknown): Value {
  const entries = asRpcError(error).all.map(({ type, tag, message, details: { appTag, path, info, line } }) =>
    container({
      'error-type': error instanceof HTTPException ? 'protocol' : type,
      'error-tag': tag,
      'error-app-tag': appTag,
      'error-path': path?.length ? errorPath(path) : undefined,
      'error-message':
        tag === 'malformed-message' && line !== undefined ? `line ${line}: ${message}` : message,
      'error-info': info && errorInfo(info),
    }),
  );
  return container({ error: { entries } });
}

/** Section 3.6.3: the path of an operation's parameter begins at `input`. */
function errorPath(path: InstancePath): Spelt {
  const at = path.findIndex(({ schema }) => schema.slot < 0);
  const module = path[at]?.schema.module;
  if (!module) {
    return new Spelt(formatUnmaskedPath(path), (namespaces) => formatUnmaskedXmlPath(path, namespaces));
  }
  const rest = path.slice(at + 1);
  const below = (text: string): string => (rest.length > 0 ? text : '');
  return new Spelt(`/${module.name}:input${below(formatUnmaskedPath(rest))}`, (namespaces) => {
    namespaces.set(module.prefix, module.namespace);
    return `/${module.prefix}:input${below(formatUnmaskedXmlPath(rest, namespaces))}`;
  });
}

function errorInfo(info: ErrorInfo): Value | undefined {
  const { 'non-unique': paths, 'missing-choice': choice, 'session-id': sessionId, ...base } = info;
  const netconf = { name: 'ietf-netconf', namespace: NETCONF_NAMESPACE };
  const yang = { name: 'yang', namespace: YANG_NAMESPACE };
  const members: Member[] = [
    ...Object.entries(base).map(([name, value]) => ({ name, module: netconf, value })),
    {
      name: 'session-id',
      module: netconf,
      value: sessionId && new Spelt(Number(sessionId), () => sessionId),
    },
    { name: 'missing-choice', module: yang, value: choice },
    { name: 'non-unique', module: yang, value: paths && { entries: paths.map(errorPath) } },
  ];
  return members.some(({ value }) => value !== undefined) ? { members } : undefined;
}
