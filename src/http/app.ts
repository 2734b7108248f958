import { type Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { getPath } from 'hono/utils/url';
import { causeOf } from '../common/errors.js';
import { quote } from '../common/wording.js';
import { NO_DIALECT } from '../data/encoding/dialect.js';
import { type ErrorTag, RpcError } from '../data/rpc-error.js';
import type { ErrorReport } from './control/documents.js';
import { openApiDocument } from './control/openapi.js';
import { CONTROL_ROUTES } from './control/routes.js';
import { type Access, type Env, refuseOtherSites, requireLogin } from './guards.js';
import { CONTROL_ROOT } from './lab-address.js';
import { answerRest } from './rest/api.js';
import { restErrors, restStatus } from './rest/errors.js';
import { negotiate } from './rest/media.js';
import { deviceNamed, type ServedDevice } from './served-device.js';

/** 400 says that the request is wrong, and 409 that the device refuses it as things stand. */
const CONTROL_STATUSES: Partial<Record<ErrorTag, ContentfulStatusCode>> = {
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
  412: 'operation-failed',
  413: 'too-big',
  429: 'resource-denied',
  500: 'operation-failed',
};

/** All the routes of the HTTPS port. */
export function createApp(devices: readonly ServedDevice[], access: Access): Hono<Env> {
  // Real VTS clients send `//api/running`.
  const app = new Hono<Env>({ getPath: (request) => getPath(request).replace(/^\/+/, '/') });
  app.get('/healthz', (context) => context.json({ status: 'ok' }));
  app.use(refuseOtherSites, requireLogin(access));
  app.all('/api/*', (context) => answerRest(context, deviceNamed(devices, undefined).netconf.device));
  app.get(`${CONTROL_ROOT}/openapi.json`, (context) => context.json(openApiDocument(CONTROL_ROUTES)));
  for (const route of CONTROL_ROUTES) {
    app.on(route.method, CONTROL_ROOT + route.path, async (context) =>
      context.json((await route.answer(context, devices)) as object),
    );
  }

  app.notFound((context) => {
    const { method, path } = context.req;
    const fits = (pattern: string): boolean =>
      new RegExp(`^${pattern.replace(/:\w+/g, '[^/]+')}$`).test(path);
    const allowed = app.routes
      .flatMap((route) => (route.method !== 'ALL' && fits(route.path) ? route.method : []))
      .join(', ');
    if (allowed === '') throw new HTTPException(404, { message: `there is no route ${quote(path)}` });
    context.header('allow', allowed);
    throw new HTTPException(405, { message: `${quote(path)} takes ${allowed}, not ${method}` });
  });
  app.onError((error, context) => {
    if (error instanceof RpcError) return refuse(context, error, undefined, devices);
    const isExpected = error instanceof HTTPException;
    // A client that hangs up in the middle of its body is no fault of ours.
    if (!isExpected && !context.env.incoming.readableAborted) {
      access.log.error({ cause: causeOf(error) }, 'internal error');
    }
    const status = isExpected ? error.status : 500;
    return refuse(
      context,
      new RpcError(
        TAGS[status] ?? 'invalid-value',
        `${isExpected ? '' : 'internal error: '}${error.message}`,
      ),
      status,
      devices,
    );
  });
  return app;
}

/** Each API has its own form of error. */
function refuse(
  context: Context<Env>,
  error: RpcError,
  status: ContentfulStatusCode | undefined,
  devices: readonly ServedDevice[],
): Response {
  const { req } = context;
  if (!/^\/api(?:\/|$)/.test(req.path)) {
    const report: ErrorReport = { error: { tag: error.tag, message: error.describe() } };
    return context.json(report, status ?? CONTROL_STATUSES[error.tag] ?? 400);
  }
  const encoding = negotiate(req.header('accept'), req.header('content-type')) ?? 'xml';
  const { type, text } = restErrors(
    error,
    encoding,
    devices[0]?.netconf.device.model.behaviour.dialect ?? NO_DIALECT,
  );
  return context.body(text, status ?? restStatus(error), { 'content-type': type });
}
