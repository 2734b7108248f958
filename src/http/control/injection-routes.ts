import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { quote } from '../../common/wording.js';
import { briefly } from '../../common/work.js';
import { operationNames } from '../../netconf/dispatch.js';
import { FAULT_KINDS } from '../../simulator/faults/fault-kinds.js';
import * as documents from './documents.js';
import { oneOrAll } from './each-device.js';
import { faultsReport, writeReport } from './reports.js';
import { NO_BODY, PLAIN, route, type Route } from './route.js';

const parameters = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String));

/** Events and faults. */
export const INJECTION_ROUTES: readonly Route[] = [
  route(
    {
      ...PLAIN,
      method: 'get',
      path: '/catalog',
      summary: 'The events and the kinds of fault, with their parameters',
      response: documents.catalogReportShape,
    },
    ({ device, simulator }) => ({
      events: simulator().injector.specs.map(({ name, description, parameters }) => ({
        name,
        description,
        parameters,
      })),
      faults: Object.entries(FAULT_KINDS).map(([name, kind]) => ({ name, ...kind })),
      operations: operationNames(device().model),
    }),
  ),
  ...oneOrAll(
    {
      method: 'post',
      path: '/events/:name',
      summary: 'Injects an event',
      body: parameters,
      response: documents.writeReportShape,
    },
    async ({ device, simulator, name, body, author }) => {
      const { summary, committed } = await simulator().injector.inject(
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
      response: documents.faultsReportShape,
    },
    ({ device, simulator }) => faultsReport(device(), simulator().faults.all),
  ),
  ...oneOrAll(
    {
      method: 'post',
      path: '/faults/:name',
      summary: 'Switches on a fault of that kind',
      body: parameters,
      response: documents.faultsReportShape,
    },
    async ({ device, simulator, name, body, author }) => {
      const { queue, model } = device();
      // Queued, so that a `hold-lock` fault cannot take its lock in the middle of a commit.
      const adding = briefly(() =>
        simulator().faults.add(name, new Map(Object.entries(body)), author, operationNames(model)),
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
      response: documents.faultsReportShape,
    },
    ({ device, simulator }) => faultsReport(device(), simulator().faults.clear()),
  ),
  ...oneOrAll(
    {
      method: 'delete',
      path: '/faults/:name',
      summary: 'Clears the fault with that id, or those of that kind',
      body: NO_BODY,
      response: documents.faultsReportShape,
    },
    ({ device, simulator, name }) => {
      const cleared = simulator().faults.clear(
        ({ id, effect }) => name === String(id) || name === effect.kind,
      );
      if (cleared.length === 0 && !Object.hasOwn(FAULT_KINDS, name)) {
        throw new HTTPException(404, { message: `there is no fault ${quote(name)}` });
      }
      return faultsReport(device(), cleared);
    },
  ),
];
