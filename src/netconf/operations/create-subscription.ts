import { quote } from '../../common/wording.js';
import { RpcError } from '../../data/rpc-error.js';
import { NOTIFICATION_NAMESPACE } from '../../xml/namespaces.js';
import { STREAM_NAME } from '../notifications/stream.js';
import type { Operation } from '../operation.js';
import type { Parameters } from '../parameters.js';
import { OK } from '../reply.js';
import { readFilter } from '../retrieval.js';

const DATE_AND_TIME = /^(\d{4}-\d\d-\d\dT\d\d:\d\d):([0-5]\d|60)(?:\.\d+)?(Z|[+-]\d\d:\d\d)$/;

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
  const time = parseTime(text);
  return Number.isNaN(time)
    ? parameters.fail('bad-element', name, `${name} ${quote(text)} is not a time like 2026-12-20T09:00:00Z`)
    : time;
}

/** NaN unless the text is a time that exists (RFC 3339 section 5.7). */
function parseTime(text: string): number {
  const [, minute, second, offset = ''] = DATE_AND_TIME.exec(text) ?? [];
  if (minute === undefined) return NaN;
  // `Date` takes 30 February and 24:00, and moves them on to the next month or day.
  const local = new Date(`${minute}Z`);
  if (Number.isNaN(local.getTime()) || !local.toISOString().startsWith(minute)) return NaN;
  if (second !== '60') return Date.parse(text);
  // A leap second ends June or December in UTC. The clock has none, so it counts as the moment before the next.
  const next = Date.parse(minute + offset) + 60_000;
  return !Number.isNaN(next) && /-0[17]-01T00:00/.test(new Date(next).toISOString()) ? next - 1 : NaN;
}
