import { type Context, Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { count, listing, quote } from '../common/wording.js';
import { type Diff, diffTrees } from '../data/diff.js';
import { RpcError } from '../data/rpc-error.js';
import type { Author } from '../device/author.js';
import { controllerName } from '../device/controllers.js';
import type { Device } from '../device/device.js';
import type { NetconfServer } from '../netconf/server.js';
import type { StatusReport } from './control-api.js';
import type { Env } from './guards.js';
import { diffReport, historyReport, statusReport, writeReport } from './reports.js';

export interface ServedDevice {
  readonly netconf: NetconfServer;
  readonly port: number;
}

const MAX_BODY_BYTES = 2 ** 20;

const reference = z.union([z.string(), z.number()]).transform(String);
const deviceQuery = z.strictObject({ device: z.string().optional() });
const historyQuery = deviceQuery.extend({ limit: z.coerce.number().int().min(1).default(20) });
const diffQuery = deviceQuery.extend({
  change: reference.optional(),
  from: reference.optional(),
  to: reference.optional(),
});
const eventBody = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String));
const rollbackBody = z.strictObject({ change: reference.optional(), to: reference.optional() });

export function controlRoutes(devices: readonly ServedDevice[]): Hono<Env> {
  const matching = (name: string | undefined): readonly ServedDevice[] => {
    const found = devices.filter(({ netconf }) => name === undefined || netconf.device.name === name);
    if (found.length > 0) return found;
    const names = listing(devices.map(({ netconf }) => netconf.device.name));
    throw new HTTPException(404, {
      message: `there is no device ${quote(name ?? '')}; this lab has ${names}`,
    });
  };
  const deviceOf = (query: { device?: string | undefined }): Device => {
    const [only, second] = matching(query.device);
    if (only && !second) return only.netconf.device;
    throw new HTTPException(400, { message: 'this lab has several devices; name one' });
  };
  const onError = (): never => {
    throw new HTTPException(413, { message: `the body is larger than ${MAX_BODY_BYTES} bytes` });
  };

  const routes = new Hono<Env>();
  routes
    .use(bodyLimit({ maxSize: MAX_BODY_BYTES, onError }))
    .get('/status', (context) => {
      const found = matching(queryOf(context, deviceQuery).device);
      return context.json({
        devices: found.map(({ netconf, port }) => statusReport(netconf, port)),
      } satisfies StatusReport);
    })
    .get('/history', (context) => {
      const query = queryOf(context, historyQuery);
      return context.json(historyReport(deviceOf(query), query.limit));
    })
    .get('/diff', (context) => {
      const query = queryOf(context, diffQuery);
      const device = deviceOf(query);
      return context.json<object>(diffReport(device, ...chooseDiff(device, query)));
    })
    .post('/events/:name', async (context) => {
      const device = deviceOf(queryOf(context, deviceQuery));
      const parameters = new Map(Object.entries(await bodyOf(context, eventBody)));
      const { summary, committed } = device.inject(context.req.param('name'), parameters, authorOf(context));
      return context.json(writeReport(device, summary, committed));
    })
    .post('/rollback', async (context) => {
      const device = deviceOf(queryOf(context, deviceQuery));
      const number = rollbackTarget(device, await bodyOf(context, rollbackBody));
      const committed = device.restore(number, authorOf(context), `rollback to ${number}`);
      return context.json(writeReport(device, `rolled back to change ${number}`, committed));
    })
    .post('/reset', async (context) => {
      const device = deviceOf(queryOf(context, deviceQuery));
      await bodyOf(context, z.strictObject({}));
      return context.json(
        writeReport(device, 'reset to its first configuration', device.reset(authorOf(context))),
      );
    });
  return routes;
}

function chooseDiff(
  device: Device,
  { change, from, to }: z.infer<typeof diffQuery>,
): [subject: string, diff: Diff] {
  const { schema, history, running, controllers } = device;
  if (change !== undefined && (from ?? to) !== undefined) {
    throw new RpcError('invalid-value', 'give change, or from and to');
  }
  if (to !== undefined && from === undefined) throw new RpcError('invalid-value', 'to needs from');
  if (from !== undefined) {
    const [first, last] = [
      history.find(from).number,
      to === undefined ? running.head.number : history.find(to).number,
    ];
    return [
      `change ${first} to change ${last}`,
      diffTrees(schema.root, history.treeAt(first), history.treeAt(last)),
    ];
  }
  const [controller] = controllers.all;
  if (change === undefined && controller) {
    const behind = controllers.missedBy(controller).length;
    const state = behind === 0 ? 'in sync' : `${count(behind, 'change')} behind`;
    return [
      `${controllerName(controller)} (${state}) to running`,
      diffTrees(schema.root, controller.copy, running.tree),
    ];
  }
  const { number } = change === undefined ? running.head : history.find(change);
  return [
    number > 1 ? `change ${number - 1} to change ${number}` : 'change 1, the first configuration',
    history.diffOf(number),
  ];
}

function rollbackTarget({ history, running }: Device, { change, to }: z.infer<typeof rollbackBody>): number {
  if (change !== undefined && to !== undefined) {
    throw new RpcError('invalid-value', 'give a change to undo or one to go back to, not both');
  }
  if (to !== undefined) return history.find(to).number;
  const { number } = change === undefined ? running.head : history.find(change);
  if (number > 1) return number - 1;
  throw new RpcError(
    'operation-failed',
    'change 1 is the configuration that the device started with, and cannot be undone',
  );
}

function authorOf(context: Context<Env>): Author {
  return { user: context.get('user'), door: 'control', address: context.get('address') };
}

function queryOf<T>(context: Context<Env>, shape: z.ZodType<T>): T {
  return checked(context.req.query(), shape, 'query');
}

async function bodyOf<T>(context: Context<Env>, shape: z.ZodType<T>): Promise<T> {
  const text = await context.req.text();
  let body: unknown;
  try {
    body = text.trim() === '' ? {} : JSON.parse(text);
  } catch {
    throw new HTTPException(400, { message: 'the body is not JSON' });
  }
  return checked(body, shape, 'body');
}

function checked<T>(value: unknown, shape: z.ZodType<T>, place: string): T {
  const result = shape.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.map(
    ({ path, message }) => `${[place, ...path.map(String)].join('.')}: ${message}`,
  );
  throw new HTTPException(400, { message: problems.join('; ') });
}
