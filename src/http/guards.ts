import type { HttpBindings } from '@hono/node-server';
import type { MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { LoginThrottle } from '../auth/login-throttle.js';
import type { Users } from '../auth/users.js';
import { isSameSecret } from '../common/credentials.js';
import type { Log } from '../common/log.js';
import { peerAddress } from '../common/network.js';
import type { RequestShare } from '../common/request-memory.js';
import { quote } from '../common/wording.js';
import type { ServedDevice } from './served-device.js';

export interface Env {
  Bindings: HttpBindings;
  Variables: { user: string; address: string; share: RequestShare };
}

export interface Access {
  readonly users: Users;
  /**
   * The bearer token that local commands read from the state folder. It is too long to guess, so it is not
   * throttled.
   */
  readonly token: string;
  readonly throttle: LoginThrottle;
  readonly log: Log;
}

export function requireLogin({ users, token, throttle, log }: Access): MiddlewareHandler<Env> {
  return async (context, next) => {
    const header = context.req.header('authorization');
    const address = peerAddress(context.env.incoming.socket.remoteAddress);
    const refuse = (message: string): never => {
      context.header('www-authenticate', 'Basic realm="vts-sim", charset="UTF-8"');
      throw new HTTPException(401, { message });
    };
    const [, scheme = '', credentials = ''] =
      /^(\S+) +(\S+)$/.exec(header ?? refuse('a login is needed')) ?? [];
    if (scheme.toLowerCase() === 'bearer' && isSameSecret(credentials, token)) {
      context.set('user', users.owner.name);
    } else {
      const [user = '', ...rest] = Buffer.from(credentials, 'base64').toString().split(':');
      const result = await throttle.checkPassword(
        users.throttleKey(address, user),
        () => scheme.toLowerCase() === 'basic' && users.accepts({ user, password: rest.join(':') }),
      );
      if (result !== 'right') log.warn({ address }, 'wrong user or password');
      if (result === 'too-many') {
        throw new HTTPException(429, {
          message: 'too many wrong passwords from this address; wait a little',
        });
      }
      if (result === 'wrong') refuse('the user or password is wrong');
      context.set('user', user);
    }
    context.set('address', address);
    await next();
  };
}

/** Refuses cross-site requests. A browser that remembers the login would send it with a request from any page. */
export const refuseOtherSites: MiddlewareHandler<Env> = async (context, next) => {
  const origin = context.req.header('origin');
  const site = context.req.header('sec-fetch-site') ?? 'none';
  const isOwnOrigin = origin === undefined || origin === `https://${context.req.header('host')}`;
  // A link to the console does no harm.
  const isLink = context.req.method === 'GET' && context.req.path === '/';
  if (!isLink && (!isOwnOrigin || (site !== 'none' && site !== 'same-origin'))) {
    throw new HTTPException(403, { message: "a request from another site's page is refused" });
  }
  await next();
};

/**
 * Keeps the console, the control API and the metrics from a user whom NACM restricts on any device. They show the
 * history and other users' requests, and change a device in ways that no rule of RFC 8341 can name.
 */
export function refuseRestrictedUsers(devices: readonly ServedDevice[]): MiddlewareHandler<Env> {
  const controls = devices.flatMap(({ netconf }) => netconf.device.access ?? []);
  return async (context, next) => {
    const user = context.get('user');
    if (controls.some((access) => access.of({ user, source: 'control' }))) {
      throw new HTTPException(403, {
        message: `NACM restricts the user ${quote(user)}, who cannot use the console, the control API or the metrics; log in as the --user`,
      });
    }
    await next();
  };
}
