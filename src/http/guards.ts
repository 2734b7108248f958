import type { HttpBindings } from '@hono/node-server';
import type { MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { isSameLogin, isSameSecret, type Login } from '../common/credentials.js';
import type { Log } from '../common/log.js';
import { peerAddress } from '../common/network.js';

export interface Env {
  Bindings: HttpBindings;
  Variables: { user: string; address: string };
}

/** Takes the login as Basic authentication, or the token that local commands find in the state folder. */
export function requireLogin(login: Login, token: string, log: Log): MiddlewareHandler<Env> {
  const isValid = (header: string): boolean => {
    const [, scheme = '', credentials = ''] = /^(\S+) +(\S+)$/.exec(header) ?? [];
    if (scheme.toLowerCase() === 'bearer') return isSameSecret(credentials, token);
    const [user = '', ...rest] = Buffer.from(credentials, 'base64').toString().split(':');
    return scheme.toLowerCase() === 'basic' && isSameLogin({ user, password: rest.join(':') }, login);
  };
  return async (context, next) => {
    const header = context.req.header('authorization');
    const address = peerAddress(context.env.incoming.socket.remoteAddress);
    if (header === undefined || !isValid(header)) {
      if (header !== undefined) log.warn({ address }, 'wrong user or password');
      context.header('www-authenticate', 'Basic realm="vts-sim", charset="UTF-8"');
      throw new HTTPException(401, {
        message: header === undefined ? 'a login is needed' : 'the user or password is wrong',
      });
    }
    context.set('user', login.user);
    context.set('address', address);
    await next();
  };
}

/** A browser that remembers the login would send it along with a request from any page. */
export const refuseOtherSites: MiddlewareHandler<Env> = async (context, next) => {
  const origin = context.req.header('origin');
  const site = context.req.header('sec-fetch-site') ?? 'none';
  const isOwnOrigin = origin === undefined || origin === `https://${context.req.header('host')}`;
  if (!isOwnOrigin || (site !== 'none' && site !== 'same-origin')) {
    throw new HTTPException(403, { message: "a request from another site's page is refused" });
  }
  await next();
};
