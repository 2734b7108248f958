import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { inSlices } from '../../common/work.js';
import { checkJsonSize } from '../../data/encoding/json-size.js';
import type { Author } from '../../device/author.js';
import type { Device } from '../../device/device.js';
import type { Reader } from '../../device/reader.js';
import type { Simulator } from '../../simulator/simulator.js';
import type { Env } from '../guards.js';
import { requestBody } from '../request-body.js';
import { deviceNamed, type ServedDevice } from '../served-device.js';

export interface RouteRequest<Query, Body> {
  readonly devices: readonly ServedDevice[];
  /** The device that the query names. It throws if there is no such device, or a name is needed and missing. */
  readonly device: () => Device;
  readonly simulator: () => Simulator;
  /** What the caller sees of that device. */
  readonly reader: () => Reader;
  /** The value of the one parameter in the path. */
  readonly name: string;
  readonly query: Query;
  readonly body: Body;
  readonly author: Author;
}

/** A route is described once, and both the server and the OpenAPI document are made from that. */
export interface RouteSpec<Query = unknown, Body = unknown, Response = unknown> {
  readonly method: 'get' | 'post' | 'delete';
  readonly path: string;
  readonly summary: string;
  readonly query: z.ZodType<Query>;
  readonly body: z.ZodType<Body>;
  readonly response: z.ZodType<Response>;
  /** Set if the route answers with a file, and not with JSON. */
  readonly download?: { readonly type: string; readonly name: string };
}

export interface Route extends RouteSpec {
  answer(context: Context<Env>, devices: readonly ServedDevice[]): Promise<unknown>;
}

export const deviceQuery = z.strictObject({
  device: z.string().optional().describe('Needed only in a lab with several'),
});

export const NO_QUERY: z.ZodType<{ device?: undefined }> = z.strictObject({});
export const NO_BODY = z.strictObject({});
/** A route that takes only the name of a device. */
export const PLAIN = { query: deviceQuery, body: NO_BODY };

export function route<Query extends { device?: string | undefined }, Body, Response>(
  spec: RouteSpec<Query, Body, Response>,
  handle: (request: RouteRequest<Query, Body>) => NoInfer<Response> | Promise<NoInfer<Response>>,
): Route {
  return {
    ...spec,
    async answer(context, devices) {
      const query = checked(context.req.query(), spec.query, 'query');
      const body = checked(await jsonOf(context), spec.body, 'body');
      const author: Author = {
        user: context.get('user'),
        source: 'control',
        address: context.get('address'),
      };
      const simulator = (): Simulator => deviceNamed(devices, query.device).netconf.simulator;
      const name = context.req.param('name') ?? '';
      return handle({ devices, name, query, body, author, ...accessTo(simulator, author) });
    },
  };
}

/** The members of a request that lead to its device. */
export function accessTo(
  simulator: () => Simulator,
  author: Author,
): Pick<RouteRequest<unknown, unknown>, 'simulator' | 'device' | 'reader'> {
  return { simulator, device: () => simulator().device, reader: () => simulator().device.readerFor(author) };
}

async function jsonOf(context: Context<Env>): Promise<unknown> {
  const text = (await requestBody(context)).toString();
  await inSlices(checkJsonSize(text));
  try {
    return text.trim() === '' ? {} : JSON.parse(text);
  } catch {
    throw new HTTPException(400, { message: 'the body is not JSON' });
  }
}

function checked<T>(value: unknown, shape: z.ZodType<T>, part: string): T {
  const result = shape.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.map(
    ({ path, message }) => `${[part, ...path.map(String)].join('.')}: ${message}`,
  );
  throw new HTTPException(400, { message: problems.join('; ') });
}
