import { inSlices } from '../../common/work.js';
import { PLAIN, route, type Route } from '../../http/control/route.js';
import { fabricOf } from '../fabric.js';
import { fabricReportShape, switchReportShape } from './documents.js';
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
