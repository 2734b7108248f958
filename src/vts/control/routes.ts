import { z } from 'zod';
import { inSlices } from '../../common/work.js';
import { deviceQuery, PLAIN, route, type Route } from '../../http/control/route.js';
import { fabricOf } from '../fabric.js';
import { choicesReport } from './choices-report.js';
import { choicesReportShape, fabricReportShape, switchReportShape } from './documents.js';
import { switchReport } from './switch-report.js';

/** The routes of the control API that know VTS. */
export const VTS_ROUTES: readonly Route[] = [
  route(
    {
      ...PLAIN,
      method: 'get',
      path: '/fabric',
      summary: 'The sites, switches, pairs and hosts',
      response: fabricReportShape,
    },
    ({ device, reader }) =>
      fabricOf({ root: reader().configuration('running'), operFlags: device().running.operFlags }),
  ),
  route(
    {
      ...PLAIN,
      method: 'get',
      path: '/choices',
      summary: 'The sites, switches, hosts and so on that an event can name',
      query: deviceQuery.extend({
        site: z
          .string()
          .optional()
          .describe('Only the hosts, tenants and groups of the site with this name or id'),
      }),
      response: choicesReportShape,
    },
    ({ reader, query }) => choicesReport(reader().configuration('running'), query.site),
  ),
  route(
    {
      ...PLAIN,
      method: 'get',
      path: '/switches/:name',
      summary: 'What a switch holds, what VTS intends for it, and what it has missed',
      response: switchReportShape,
    },
    ({ device, reader, name }) =>
      inSlices(
        switchReport(
          { root: reader().configuration('running'), operFlags: device().running.operFlags },
          name,
        ),
      ),
  ),
];
