import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { getOrCreate } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { TextSource } from '../../common/text-file.js';
import { count, quote } from '../../common/wording.js';
import { briefly } from '../../common/work.js';
import { loadConfigFile } from '../../data/data-file.js';
import { type Diff, diffTrees } from '../../data/diff.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree.js';
import { controllerName } from '../../device/controllers.js';
import { conventionsOf } from '../../device/conventions.js';
import type { Device } from '../../device/device.js';
import { FAULT_KINDS } from '../../device/fault-kinds.js';
import { refuseUnknown } from '../../device/injector.js';
import { operationNames } from '../../netconf/dispatch.js';
import type { Schema } from '../../yang/schema.js';
import { deviceNamed, devicesNamed } from '../served-device.js';
import * as documents from './documents.js';
import { oneOrAll } from './each-device.js';
import {
  activityReport,
  diffReport,
  faultsReport,
  historyReport,
  statusReport,
  valuesReport,
  writeReport,
} from './reports.js';
import { deviceQuery, NO_BODY, route, type Route } from './route.js';
import { VIEW_ROUTES } from './view-routes.js';

const reference = z
  .union([z.string(), z.int()])
  .transform(String)
  .optional()
  .describe('A number or a transaction id');
const parameters = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String));
const diffQuery = deviceQuery.extend({
  controller: z.string().optional().describe('USER@ADDRESS, or either part'),
  change: reference,
  from: reference,
  to: reference,
});
const rollbackBody = z.strictObject({ change: reference, to: reference });
const resetBody = z
  .strictObject({
    file: z.string().optional().describe('Its name, which tells YAML from the rest'),
    content: z.string().optional().describe('A configuration in XML, JSON or YAML'),
  })
  .transform(({ file = 'content', content }) =>
    content === undefined ? undefined : { file, treeFor: configurationReader({ file, text: content }) },
  );
const plain = { query: deviceQuery, body: NO_BODY };

export const CONTROL_ROUTES: readonly Route[] = [
  ...VIEW_ROUTES,
  route(
    {
      ...plain,
      method: 'get',
      path: '/status',
      summary: 'Who is in sync, and what is going on',
      response: documents.statusReport,
    },
    ({ devices, query }) => ({ devices: devicesNamed(devices, query.device).map(statusReport) }),
  ),
  route(
    {
      ...plain,
      method: 'get',
      path: '/history',
      summary: 'The latest changes of running',
      query: deviceQuery.extend({ limit: z.coerce.number().int().min(1).default(20) }),
      response: documents.historyReport,
    },
    ({ device, query }) => historyReport(device(), query.limit),
  ),
  route(
    {
      ...plain,
      method: 'get',
      path: '/diff',
      summary: 'What a controller has missed, or what changes did',
      query: diffQuery,
      response: documents.diffReport,
    },
    ({ device, query }) => diffReport(device(), ...chooseDiff(device(), query)),
  ),
  route(
    {
      ...plain,
      method: 'post',
      path: '/rollback',
      summary: 'Undoes a change and all after it, or all after `to`',
      body: rollbackBody,
      response: documents.writeReport,
    },
    async ({ device, body, author }) => {
      const { number, committed } = await device().rollBack(() => rollbackTarget(device(), body), author);
      return writeReport(device(), `rolled back to change ${number}`, committed);
    },
  ),
  ...oneOrAll(
    {
      method: 'post',
      path: '/reset',
      summary: 'Goes back to the first configuration, or to the one given',
      body: resetBody,
      response: documents.writeReport,
    },
    async ({ device, body: given, author }) =>
      writeReport(
        device(),
        `reset to ${given ? quote(given.file) : 'its first configuration'}`,
        await device().reset(author, given?.treeFor(device())),
      ),
  ),
  route(
    {
      ...plain,
      method: 'get',
      path: '/values',
      summary: 'The nodes of running that an XPath selects',
      query: deviceQuery.extend({ xpath: z.string() }),
      response: documents.valuesReport,
    },
    ({ device, query }) => valuesReport(device(), query.xpath),
  ),
  route(
    {
      ...plain,
      method: 'get',
      path: '/activity',
      summary: 'What has lately reached the NETCONF port',
      query: deviceQuery.extend({
        after: z.coerce.number().int().default(0),
        text: z.stringbool().default(false),
      }),
      response: documents.activityReport,
    },
    ({ devices, query }) => activityReport(deviceNamed(devices, query.device).netconf, query),
  ),
  route(
    {
      ...plain,
      method: 'get',
      path: '/catalog',
      summary: 'The events and the kinds of fault, with their parameters',
      response: documents.catalogReport,
    },
    ({ device }) => ({
      events: device().injector.specs.map(({ name, description, parameters }) => ({
        name,
        description,
        parameters,
      })),
      faults: Object.entries(FAULT_KINDS).map(([name, kind]) => ({ name, ...kind })),
    }),
  ),
  ...oneOrAll(
    {
      method: 'post',
      path: '/events/:name',
      summary: 'Injects an event',
      body: parameters,
      response: documents.writeReport,
    },
    async ({ device, name, body, author }) => {
      const { summary, committed } = await device().injector.inject(
        name,
        new Map(Object.entries(body)),
        author,
      );
      return writeReport(device(), summary, committed);
    },
  ),
  ...oneOrAll(
    {
      method: 'get',
      path: '/faults',
      summary: 'The faults that are switched on',
      body: NO_BODY,
      response: documents.faultsReport,
    },
    ({ device }) => faultsReport(device(), device().faults.all),
  ),
  ...oneOrAll(
    {
      method: 'post',
      path: '/faults/:name',
      summary: 'Switches on a fault of that kind',
      body: parameters,
      response: documents.faultsReport,
    },
    async ({ device, name, body, author }) => {
      const { queue, faults, model } = device();
      // A held lock must not land in the middle of a commit.
      const adding = briefly(() =>
        faults.add(name, new Map(Object.entries(body)), author, operationNames(model)),
      );
      return faultsReport(device(), [await queue.run(adding)]);
    },
  ),
  ...oneOrAll(
    {
      method: 'delete',
      path: '/faults',
      summary: 'Clears all faults',
      body: NO_BODY,
      response: documents.faultsReport,
    },
    ({ device }) => faultsReport(device(), device().faults.clear()),
  ),
  ...oneOrAll(
    {
      method: 'delete',
      path: '/faults/:name',
      summary: 'Clears the fault with that id, or those of that kind',
      body: NO_BODY,
      response: documents.faultsReport,
    },
    ({ device, name }) => {
      const cleared = device().faults.clear(({ id, effect }) => name === String(id) || name === effect.kind);
      if (cleared.length === 0 && !Object.hasOwn(FAULT_KINDS, name)) {
        throw new HTTPException(404, { message: `there is no fault ${quote(name)}` });
      }
      return faultsReport(device(), cleared);
    },
  ),
];

function chooseDiff(
  device: Device,
  { controller: wanted, change, from, to }: z.infer<typeof diffQuery>,
): [subject: string, diff: Diff] {
  const { schema, history, running, controllers } = device;
  if ([wanted, change, from ?? to].filter((each) => each !== undefined).length > 1) {
    throw new RpcError('invalid-value', 'give a controller, or a change, or from and to');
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
  const { all } = controllers;
  const controller =
    wanted === undefined
      ? (controllers.behind[0] ?? all[0])
      : (all.find((each) => [controllerName(each), each.user, each.address].includes(wanted)) ??
        refuseUnknown('controller', wanted, all.map(controllerName)));
  if (change === undefined && controller) {
    const behind = controllers.countMissedBy(controller);
    const state = behind === 0 ? 'in sync' : `${count(behind, 'change')} behind`;
    return [`${controllerName(controller)} (${state}) to running`, controllers.driftOf(controller)];
  }
  const { number } = change === undefined ? running.head : history.find(change);
  return [
    number > 1 ? `change ${number - 1} to change ${number}` : 'change 1, the first configuration',
    history.diffOf(number),
  ];
}

/** Reads the text once for each schema, so that the devices of a fleet share the tree. */
function configurationReader(source: TextSource): (device: Device) => Branch {
  const outcomes = new Map<Schema, Branch | RpcError>();
  return ({ model: { schema, behaviour } }) => {
    const outcome = getOrCreate(outcomes, schema, () => {
      try {
        return loadConfigFile(source, schema, () => undefined, conventionsOf(schema, behaviour));
      } catch (error) {
        if (error instanceof UserError) return new RpcError('invalid-value', error.message);
        throw error;
      }
    });
    if (outcome instanceof RpcError) throw outcome;
    return outcome;
  };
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
