import { createServer, type Server } from 'node:https';
import type { Socket } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Login } from '../common/credentials.js';
import { causeOf } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { listen } from '../common/network.js';
import { quote } from '../common/wording.js';
import { type ErrorTag, RpcError } from '../data/rpc-error.js';
import type { Certificate } from './certificate.js';
import { CONTROL_ROOT, type ErrorReport } from './control-api.js';
import { controlRoutes, type ServedDevice } from './control-routes.js';
import { type Env, refuseOtherSites, requireLogin } from './guards.js';

export interface HttpOptions {
  readonly devices: readonly ServedDevice[];
  readonly certificate: Certificate;
  readonly login: Login;
  readonly token: string;
  readonly log: Log;
}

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
  413: 'too-big',
};

/** The HTTPS door. */
export class HttpServer {
  private readonly server: Server;
  private readonly sockets = new Set<Socket>();

  constructor({ devices, certificate, login, token, log }: HttpOptions) {
    const app = new Hono<Env>();
    app
      .get('/healthz', (context) => context.json({ status: 'ok' }))
      .use(refuseOtherSites, requireLogin(login, token, log))
      .route(CONTROL_ROOT, controlRoutes(devices))
      .notFound((context) => {
        const { method, path } = context.req;
        const allowed = app.routes.find(
          (route) =>
            route.method !== 'ALL' && new RegExp(`^${route.path.replace(/:\w+/g, '[^/]+')}$`).test(path),
        )?.method;
        if (!allowed) return refusal(context, 404, 'invalid-value', `there is no route ${quote(path)}`);
        context.header('allow', allowed);
        return refusal(
          context,
          405,
          'operation-not-supported',
          `${quote(path)} takes ${allowed}, not ${method}`,
        );
      })
      .onError((error, context) => {
        if (error instanceof RpcError) {
          return refusal(context, STATUSES[error.tag] ?? 400, error.tag, error.describe());
        }
        if (error instanceof HTTPException) {
          return refusal(context, error.status, TAGS[error.status] ?? 'invalid-value', error.message);
        }
        log.error({ cause: causeOf(error) }, 'internal error');
        return refusal(context, 500, 'operation-failed', `internal error: ${causeOf(error)}`);
      });
    const handle = getRequestListener(app.fetch, { overrideGlobalObjects: false });
    this.server = createServer(certificate, (request, response) => void handle(request, response));
    this.server.on('connection', (socket: Socket) => {
      this.sockets.add(socket);
      socket.once('close', () => this.sockets.delete(socket));
    });
  }

  listen(address: string, port: number): Promise<number> {
    return listen(this.server, address, port, '--http-port');
  }

  async stop(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve));
    // `closeAllConnections` misses those that have not finished their TLS handshake.
    for (const socket of this.sockets) socket.destroy();
    await closed;
  }
}

function refusal(
  context: Context<Env>,
  status: ContentfulStatusCode,
  tag: ErrorTag,
  message: string,
): Response {
  return context.json({ error: { tag, message } } satisfies ErrorReport, status);
}
