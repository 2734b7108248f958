import { createServer, type Server } from 'node:https';
import type { Socket } from 'node:net';
import { getRequestListener, RequestError } from '@hono/node-server';
import { causeOf } from '../common/errors.js';
import { limits } from '../common/limits.js';
import type { Log } from '../common/log.js';
import { listen, watchAccepts } from '../common/network.js';
import { createApp } from './app.js';
import type { Certificate } from './certificate.js';
import type { Route } from './control/route.js';
import type { Access } from './guards.js';
import { LOCAL_SERVER_NAME } from './lab-address.js';
import { oneAtATime } from './pipelining.js';
import type { ServedDevice } from './served-device.js';

export interface TlsSettings {
  /** The state's self-signed pair. */
  readonly own: Certificate;
  /** The user's certificate and key, which are served instead of `own`. */
  readonly given: Certificate | undefined;
  /** A CA certificate. If it is set, every client must present a certificate that this CA has signed. */
  readonly clientCa: string | undefined;
}

/** The HTTPS port. */
export class HttpServer {
  private readonly server: Server;
  private readonly sockets = new Set<Socket>();

  constructor(
    devices: readonly ServedDevice[],
    moreRoutes: readonly Route[],
    access: Access,
    { own, given, clientCa }: TlsSettings,
  ) {
    const handle = getRequestListener(createApp(devices, moreRoutes, access).fetch, {
      overrideGlobalObjects: false,
      // Hono would cut the connection soon after an early refusal, and a client that reads only once it has sent
      // its whole body would never see why. Node skips the rest of the body instead, within its request timeout.
      autoCleanupIncoming: false,
      errorHandler: (error) => refuseUnrouted(error, access.log),
    });
    const clients =
      clientCa === undefined ? {} : { ca: clientCa, requestCert: true, rejectUnauthorized: true };
    this.server = createServer(
      { ...(given ?? own), ...clients },
      oneAtATime((request, response) => void handle(request, response)),
    );
    this.server.maxConnections = limits.connections;
    // Local commands send this server name (SNI). They are served the state's own certificate, and present
    // that same one if a client certificate is required.
    this.server.addContext(LOCAL_SERVER_NAME, { ...own, ca: own.cert });
    watchAccepts(this.server, access.log);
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

/** Hono refuses some URLs before any route sees them, such as one with a backslash, and would not say why. */
function refuseUnrouted(error: unknown, log: Log): Response {
  if (error instanceof RequestError) {
    return new Response(`the URL cannot be used: ${error.message}\n`, { status: 400 });
  }
  log.error({ cause: causeOf(error) }, 'internal error');
  return new Response('internal error\n', { status: 500 });
}
