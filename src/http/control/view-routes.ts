import { z } from 'zod';
import { inSlices } from '../../common/work.js';
import { findDrifts } from '../served-device.js';
import * as documents from './documents.js';
import { overview } from './overview.js';
import { changeReportOf, summaryOf } from './reports.js';
import { deviceQuery, NO_BODY, NO_QUERY, route, type Route } from './route.js';
import { childrenAt, searching } from './tree.js';
import * as views from './views.js';

const TIMELINE_CHANGES = 100;

const read = { method: 'get', query: deviceQuery, body: NO_BODY } as const;
const whole = z.coerce.number().int().min(0);

/** The read-only routes that the web console needs in addition to those of the command line. */
export const VIEW_ROUTES: readonly Route[] = [
  route(
    {
      ...read,
      path: '/devices',
      summary: 'Every device, in brief',
      query: NO_QUERY,
      response: views.devicesReportShape,
    },
    async ({ devices }) => {
      await inSlices(findDrifts(devices));
      return {
        devices: devices.map(
          ({
            netconf: {
              simulator: { device, controllers },
            },
            port,
          }) => ({
            name: device.name,
            port,
            isOutOfSync: controllers.outOfSync.length > 0,
            differsSilently: controllers.silentlyDiffering.length > 0,
          }),
        ),
      };
    },
  ),
  route(
    {
      ...read,
      path: '/overview',
      summary: 'Every controller against every device, with the devices in trouble first',
      query: z.strictObject({
        device: z.string().optional().describe('Only devices with this in their name'),
        trouble: z
          .enum([...views.TROUBLES, 'none'])
          .optional()
          .describe('Only devices with this trouble'),
        offset: whole.default(0),
        limit: whole.max(1000).default(50),
      }),
      response: views.overviewReportShape,
    },
    ({ devices, query }) => inSlices(overview(devices, query)),
  ),
  route(
    {
      ...read,
      path: '/timeline',
      summary: 'The latest changes and syncs',
      response: views.timelineReportShape,
    },
    async ({ simulator }) => {
      const {
        device: { history },
        controllers,
      } = simulator();
      await inSlices(controllers.findDrifts());
      return {
        changes: history.changes({ limit: TIMELINE_CHANGES }).map(summaryOf).reverse(),
        syncs: controllers.syncs.map((sync) => ({ ...sync, time: new Date(sync.time).toISOString() })),
        controllers: controllers.all.map(({ user, address, isInSync, knowledge, drift }) => ({
          user,
          address,
          syncedNumber: isInSync ? simulator().device.running.head.number : (knowledge.syncedNumber ?? 0),
          // A state from an earlier release does not say when the difference began.
          differsSince: !isInSync
            ? knowledge.differsSince
            : drift.length > 0
              ? (knowledge.differsSince ?? knowledge.syncedNumber ?? undefined)
              : undefined,
        })),
        now: new Date().toISOString(),
      };
    },
  ),
  route(
    {
      ...read,
      path: '/history/:name',
      summary: 'One change, by its number or id',
      response: documents.changeReportShape,
    },
    ({ device, name }) => changeReportOf(device(), device().history.find(name)),
  ),
  route(
    {
      ...read,
      path: '/tree',
      summary: 'What is directly inside a node of running',
      query: deviceQuery.extend({
        id: z.string().optional(),
        offset: whole.default(0),
        limit: whole.max(1000).default(1000),
      }),
      response: views.treeReportShape,
    },
    ({ reader, query }) => childrenAt(reader().configuration('running'), query),
  ),
  route(
    {
      ...read,
      path: '/search',
      summary: 'The first nodes of running with a text in their name or value',
      query: deviceQuery.extend({ text: z.string().min(1).max(1000) }),
      response: views.treeReportShape,
    },
    ({ reader, query }) => inSlices(searching(reader().configuration('running'), query.text)),
  ),
];
