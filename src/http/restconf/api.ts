import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { inSlices, type Work } from '../../common/work.js';
import { RpcError } from '../../data/rpc-error.js';
import { authorize } from '../../netconf/authorize.js';
import { traceContextOf } from '../../netconf/commit-parameters.js';
import type { NetconfServer } from '../../netconf/server.js';
import type { Env } from '../guards.js';
import { rawUrlOf } from '../raw-url.js';
import { requestBody } from '../request-body.js';
import { type Encoding, encodingOf } from '../rest/media.js';
import { notFound } from '../rest/target.js';
import { streamedBody } from '../streamed-body.js';
import { API, OPERATIONS, YANG_LIBRARY_VERSION } from './api-resource.js';
import type { BodyNode } from './body/body-node.js';
import { parseBody } from './body/parse-body.js';
import { dataResource, datastoreResource } from './data-resource.js';
import { runWithFaults } from './faults.js';
import { checkAccept, checkContentType, DATA_TYPES, replyEncoding } from './media.js';
import { rpcResource } from './operations.js';
import { parseQuery } from './query.js';
import { errorReply } from './reply/errors.js';
import type { Method, Resource, RestconfReply, RestconfRequest } from './resource.js';
import { schemaResource } from './schemas.js';
import { streamResource } from './streams.js';

/** RESTCONF (RFC 8040). `prefix` is what the URL has before `/restconf`. */
export async function answerRestconf(
  context: Context<Env>,
  server: NetconfServer,
  prefix: string,
): Promise<Response> {
  const { req } = context;
  const { device } = server;
  const { segments, search } = rawUrlOf(context, prefix);
  const method = methodOf(resourceAt(segments, server), context);
  if (!method) return respond(context, { status: 200 });
  checkAccept(req.header('accept'), method.produces ?? DATA_TYPES);
  const metadata = traceContextOf((name) => req.header(name));
  const request: RestconfRequest = {
    server,
    device,
    author: {
      user: context.get('user'),
      source: 'restconf',
      address: context.get('address'),
      ...(metadata.traceContext && { metadata }),
    },
    root: `${new URL(req.url).origin}${prefix}/restconf`,
    query: parseQuery(search, method.parameters ?? []),
    header: (name) => req.header(name),
    body: await bodyOf(context, method, server),
    encoding: encodingFor(context),
  };
  const reply = await runWithFaults(request, context.env, method.rpc(request.query), () =>
    run(method, request),
  );
  return reply ? respond(context, reply) : RESPONSE_ALREADY_SENT;
}

/** The answer to a request for a RESTCONF URL that has thrown. */
export function refuseRestconf(context: Context<Env>, error: unknown): Response {
  return respond(context, errorReply(error, encodingFor(context)));
}

function resourceAt(
  [first, ...rest]: readonly string[],
  { device, library, streams }: NetconfServer,
): Resource {
  if (first === undefined) return API;
  if (first === 'data') return dataResource('data', rest, device.schema);
  if (first === 'ds') return datastoreResource(rest, device);
  if (first === 'operations') return rest.length === 0 ? OPERATIONS : rpcResource(rest, device.model);
  if (first === 'yang-library-version' && rest.length === 0) return YANG_LIBRARY_VERSION;
  if (first === 'streams') return streamResource(rest, streams);
  if (first === 'yang') return schemaResource(rest, library);
  return notFound('under /restconf there are data, operations, yang-library-version, streams and yang');
}

/** Undefined for OPTIONS (section 4.1), whose headers it sets. */
function methodOf(resource: Resource, context: Context<Env>): Method | undefined {
  const name = context.req.method;
  const methods = new Map(Object.entries({ ...resource, ...(resource.GET && { HEAD: resource.GET }) }));
  const method = methods.get(name);
  if (method) return method;
  const allowed = [...methods.keys(), 'OPTIONS'].join(', ');
  context.header('allow', allowed);
  context.header('accept-patch', resource.PATCH?.consumes?.join(', '));
  if (name === 'OPTIONS') return undefined;
  throw new HTTPException(405, { message: `this resource takes ${allowed}, not ${name}` });
}

/** It is parsed before the request joins the device's queue, where it would hold up others. */
async function bodyOf(
  context: Context<Env>,
  { consumes = [] }: Method,
  { device }: NetconfServer,
): Promise<BodyNode | undefined> {
  const bytes = await requestBody(context);
  if (bytes.length === 0) return undefined;
  if (consumes.length === 0) throw new HTTPException(400, { message: `${context.req.method} takes no body` });
  const type = context.req.header('content-type');
  checkContentType(type, consumes);
  return inSlices(parseBody(bytes, encodingOf(type) ?? 'xml', device.schema.modules));
}

function encodingFor({ req }: Context<Env>): Encoding {
  return replyEncoding(req.header('accept'), req.header('content-type'));
}

/** A refusal is a reply like any other, which a fault may drop or cut short. */
function* run(method: Method, request: RestconfRequest): Work<RestconfReply> {
  const { device, author, query } = request;
  try {
    // RFC 8341 section 3.2.3.
    const operation = { name: method.rpc(query), namespace: method.namespace ?? '' };
    if (device.access) yield* authorize(operation, device, author);
    return yield* method.run(request);
  } catch (error) {
    if (!(error instanceof RpcError || error instanceof HTTPException)) throw error;
    return errorReply(device.access?.shownError(author, error) ?? error, request.encoding);
  }
}

function respond(context: Context<Env>, { status, headers, body }: RestconfReply): Response {
  const content = context.req.method === 'HEAD' ? undefined : body;
  const stream = content instanceof ReadableStream ? content : content && streamedBody(content);
  // Section 5.5.
  return context.newResponse(stream ?? null, status, { ...headers, 'cache-control': 'no-cache' });
}
