import { PLAIN, route, type Route } from '../../http/control/route.js';
import { fabricOf } from '../fabric.js';
import { fabricReportShape } from './documents.js';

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
];
