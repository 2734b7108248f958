import { listing, quote } from '../../common/wording.js';
import { RpcError } from '../../data/rpc-error.js';
import { NOTIFICATION_NAMESPACE } from '../../xml/namespaces.js';
import { DEFAULT_STREAM } from '../notifications/stream.js';
import { Subscription } from '../notifications/subscription.js';
import { parseTime } from '../notifications/time.js';
import type { Operation } from '../operation.js';
import type { Parameters } from '../parameters.js';
import { OK } from '../reply.js';
import { readFilter } from '../retrieval.js';

/** RFC 5277 section 2.1.1. */
export const createSubscription: Operation = {
  name: 'create-subscription',
  namespace: NOTIFICATION_NAMESPACE,
  parameters: ['stream', 'filter', 'startTime', 'stopTime'],
  run({ parameters, session, device, server, author }) {
    const name = parameters.text('stream') ?? DEFAULT_STREAM;
    const { streams } = server;
    const stream =
      streams.get(name) ??
      parameters.fail(
        'invalid-value',
        'stream',
        `there is no stream ${quote(name)}, only ${listing(streams.names)}`,
      );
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
    // RFC 8640 section 3.
    if (server.subscriptions.ofSession(session.id).length > 0) {
      throw new RpcError(
        'operation-not-supported',
        'this session has a subscription from establish-subscription',
      );
    }
    if (session.isSubscribed) {
      throw new RpcError('operation-failed', 'this session has a subscription already', { type: 'protocol' });
    }
    session.subscribe(new Subscription(stream, { device, author }, { filter, startTime, stopTime }));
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
