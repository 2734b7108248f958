import { type Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { getPath } from 'hono/utils/url';
import { causeOf } from '../common/errors.js';
import { quote } from '../common/wording.js';
import { inSlices } from '../common/work.js';
import { NO_DIALECT } from '../data/encoding/dialect.js';
import { jsonText } from '../data/encoding/json-text.js';
import { RpcError } from '../data/rpc-error.js';
import { addConsole } from './console.js';
import { asRpcError, controlStatus, errorReportOf } from './control/errors.js';
import { openApiDocument } from './control/openapi.js';
import type { Route } from './control/route.js';
import { CONTROL_ROUTES } from './control/routes.js';
import { type Access, type Env, refuseOtherSites, refuseRestrictedUsers, requireLogin } from './guards.js';
import { CONTROL_ROOT, devicePrefix } from './lab-address.js';
import { METRICS_TYPE, metricsOf } from './metrics.js';
import { withRequestShare } from './request-body.js';
import { answerRest } from './rest/api.js';
import { restErrors, restStatus } from './rest/errors.js';
import { negotiate } from './rest/media.js';
import { HOST_META_TYPE, hostMeta } from './restconf/api-resource.js';
import { answerRestconf, refuseRestconf } from './restconf/api.js';
import { deviceNamed, findDrifts, type ServedDevice } from './served-device.js';
import { wholeOrStreamed } from './streamed-body.js';

const REST_PATH = /^(\/devices\/[^/]+)?\/api(?:\/|$)/;
const RESTCONF_PATH = /^(?:\/devices\/[^/]+)?\/restconf(?:\/|$)/;
const HOST_META = '/.well-known/host-meta';

/** All the routes of the HTTPS port. `moreRoutes` are what higher layers add to the control API. */
export function createApp(
  devices: readonly ServedDevice[],
  moreRoutes: readonly Route[],
  access: Access,
): Hono<Env> {
  // Real VTS clients send `//api/running`.
  const app = new Hono<Env>({ getPath: (request) => getPath(request).replace(/^\/+/, '/') });
  app.get('/healthz', (context) => context.json({ status: 'ok' }));
  app.get(HOST_META, (context) =>
    context.body(hostMeta('/restconf'), 200, { 'content-type': HOST_META_TYPE }),
  );
  app.use(refuseOtherSites, requireLogin(access), withRequestShare);
  const refuseRestricted = refuseRestrictedUsers(devices);
  for (const path of ['/', '/console/*', '/metrics', `${CONTROL_ROOT}/*`]) app.use(path, refuseRestricted);
  addConsole(app);
  app.get('/metrics', async (context) => {
    await inSlices(findDrifts(devices));
    return context.body(metricsOf(devices), 200, { 'content-type': METRICS_TYPE });
  });
  app.all('/api/*', (context) => {
    const { netconf } = deviceNamed(devices, undefined, `name one, as in ${devicePrefix('NAME')}/api`);
    return answerRest(context, netconf.device, '');
  });
  app.all(`${devicePrefix(':device')}/api/*`, (context) => {
    const { device } = deviceNamed(devices, context.req.param('device')).netconf;
    return answerRest(context, device, devicePrefix(device.name));
  });
  app.all('/restconf/*', (context) => {
    const { netconf } = deviceNamed(devices, undefined, `name one, as in ${devicePrefix('NAME')}/restconf`);
    return answerRestconf(context, netconf, '');
  });
  app.all(`${devicePrefix(':device')}/restconf/*`, (context) => {
    const { netconf } = deviceNamed(devices, context.req.param('device'));
    return answerRestconf(context, netconf, devicePrefix(netconf.device.name));
  });
  app.get(devicePrefix(':device') + HOST_META, (context) => {
    const { name } = deviceNamed(devices, context.req.param('device')).netconf.device;
    return context.body(hostMeta(`${devicePrefix(name)}/restconf`), 200, { 'content-type': HOST_META_TYPE });
  });
  const routes = [...CONTROL_ROUTES, ...moreRoutes];
  app.get(`${CONTROL_ROOT}/openapi.json`, (context) => context.json(openApiDocument(routes)));
  for (const route of routes) {
    app.on(route.method, CONTROL_ROOT + route.path, async (context) => {
      const answer = await route.answer(context, devices);
      if (!route.download) {
        return context.body(await wholeOrStreamed(jsonText(answer)), 200, {
          'content-type': 'application/json',
        });
      }
      return context.body(answer as Uint8Array<ArrayBuffer>, 200, {
        'content-type': route.download.type,
        'content-disposition': `attachment; filename="${route.download.name}"`,
      });
    });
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
    const isExpected = error instanceof RpcError || error instanceof HTTPException;
    // A client that hangs up in the middle of its body is not an internal error.
    if (!isExpected && !context.env.incoming.readableAborted) {
      access.log.error({ cause: causeOf(error) }, 'internal error');
    }
    return refuse(context, error, devices);
  });
  return app;
}

/** Each API has its own form of error. */
function refuse(context: Context<Env>, error: unknown, devices: readonly ServedDevice[]): Response {
  const { req } = context;
  if (RESTCONF_PATH.test(req.path)) return refuseRestconf(context, error);
  const [isRest, urlPrefix = ''] = REST_PATH.exec(req.path) ?? [];
  if (!isRest) return context.json(errorReportOf(error), controlStatus(error));
  const encoding = negotiate(req.header('accept'), req.header('content-type')) ?? 'xml';
  const dialect = devices[0]?.netconf.device.model.behaviour.dialect ?? NO_DIALECT;
  const { type, text } = restErrors(asRpcError(error), encoding, { ...dialect, urlPrefix });
  const status = error instanceof RpcError ? restStatus(error) : controlStatus(error);
  return context.body(text, status, { 'content-type': type });
}
