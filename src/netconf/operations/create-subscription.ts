import { quote } from '../../common/wording.js';
import { RpcError } from '../../data/rpc-error.js';
import { NOTIFICATION_NAMESPACE } from '../../xml/namespaces.js';
import { STREAM_NAME } from '../notifications/stream.js';
import type { Operation } from '../operation.js';
import type { Parameters } from '../parameters.js';
import { OK } from '../reply.js';
import { readFilter } from '../retrieval.js';

const DATE_AND_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;

/** RFC 5277 section 2.1.1. */
export const createSubscription: Operation = {
  name: 'create-subscription',
  namespace: NOTIFICATION_NAMESPACE,
  parameters: ['stream', 'filter', 'startTime', 'stopTime'],
  run({ parameters, session, device }) {
    const stream = parameters.text('stream') ?? STREAM_NAME;
    if (stream !== STREAM_NAME) {
      parameters.fail('invalid-value', 'stream', `there is no stream ${quote(stream)}, only ${STREAM_NAME}`);
    }
    const [startTime, stopTime] = [timeOf(parameters, 'startTime'), timeOf(parameters, 'stopTime')];
    if (startTime === undefined) {
      if (stopTime !== undefined) {
        parameters.fail('missing-element', 'startTime', 'stopTime needs a startTime');
      }
    } else if (startTime > Date.now()) {
      parameters.fail('bad-element', 'startTime', 'startTime is in the future');
    } else if (stopTime !== undefined && stopTime < startTime) {
      parameters.fail('bad-element', 'stopTime', 'stopTime is before startTime');
    }
    const filter = readFilter(parameters, device.schema, 'explicit');
    if (session.isSubscribed) {
      throw new RpcError('operation-failed', 'this session has a subscription already', { type: 'protocol' });
    }
    session.subscribe({ filter, startTime, stopTime });
    return OK;
  },
};

function timeOf(parameters: Parameters, name: string): number | undefined {
  const text = parameters.text(name);
  if (text === undefined) return undefined;
  const time = DATE_AND_TIME.test(text) ? Date.parse(text) : NaN;
  return Number.isNaN(time)
    ? parameters.fail('bad-element', name, `${name} ${quote(text)} is not a time like 2026-12-20T09:00:00Z`)
    : time;
}
