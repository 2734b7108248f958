import { z } from 'zod';
import { inSlices } from '../../common/work.js';
import { deviceNamed, devicesNamed } from '../served-device.js';
import * as documents from './documents.js';
import { HISTORY_ROUTES } from './history-routes.js';
import { INJECTION_ROUTES } from './injection-routes.js';
import { activityReport, statusReport, valuesReport } from './reports.js';
import { deviceQuery, PLAIN, route, type Route } from './route.js';
import { SHOW_ROUTE } from './show-route.js';
import { VIEW_ROUTES } from './view-routes.js';

export const CONTROL_ROUTES: readonly Route[] = [
  route(
    {
      ...PLAIN,
      method: 'get',
      path: '/status',
      summary: 'The sessions, locks, faults and controllers of each device',
      response: documents.statusReportShape,
    },
    ({ devices, query }) => inSlices(statusReport(devicesNamed(devices, query.device))),
  ),
  route(
    {
      ...PLAIN,
      method: 'get',
      path: '/values',
      summary: 'The nodes of running that an XPath selects',
      query: deviceQuery.extend({ xpath: z.string() }),
      response: documents.valuesReportShape,
    },
    ({ device, reader, query }) =>
      inSlices(valuesReport(device(), reader().configuration('running'), query.xpath)),
  ),
  route(
    {
      ...PLAIN,
      method: 'get',
      path: '/activity',
      summary: 'The most recent requests on the NETCONF port',
      query: deviceQuery.extend({
        after: z.coerce.number().int().default(0),
        text: z.stringbool().default(false),
      }),
      response: documents.activityReportShape,
    },
    ({ devices, query }) => activityReport(deviceNamed(devices, query.device).netconf, query),
  ),
  SHOW_ROUTE,
  ...HISTORY_ROUTES,
  ...INJECTION_ROUTES,
  ...VIEW_ROUTES,
];
