import { UserError } from '../../common/errors.js';
import { listing, quote } from '../../common/wording.js';
import { briefly, inSlices } from '../../common/work.js';
import { percentDecode } from '../../data/encoding/resource-path.js';
import { xpathFilter } from '../../data/filter/xpath.js';
import type { Notification } from '../../netconf/notifications/notification.js';
import type { EventStreams } from '../../netconf/notifications/stream.js';
import { Subscription, type SubscriptionOptions } from '../../netconf/notifications/subscription.js';
import { parseTime } from '../../netconf/notifications/time.js';
import { NamespaceScope, NOTIFICATION_NAMESPACE } from '../../xml/namespaces.js';
import type { ModuleSet } from '../../yang/module-set.js';
import type { Encoding } from '../rest/media.js';
import { notFound } from '../rest/target.js';
import { nextChunk } from '../streamed-body.js';
import { RESTCONF } from './names.js';
import { refuseQuery } from './query.js';
import { DataWriter } from './reply/data-writer.js';
import { encoderFor } from './reply/encoder.js';
import type { Resource, RestconfReply, RestconfRequest } from './resource.js';

const EVENT_STREAM_TYPE = 'text/event-stream';

/** RFC 8040 section 6.4: JSON has it in the module `ietf-restconf`, and XML in the namespace of RFC 5277. */
const ENVELOPE = { name: 'notification', module: { name: RESTCONF.name, namespace: NOTIFICATION_NAMESPACE } };

export function streamUrl(root: string, name: string, encoding: Encoding): string {
  return `${root}/streams/${encodeURIComponent(name)}/${encoding}`;
}

/** An event stream in one encoding (section 6). */
export function streamResource(segments: readonly string[], streams: EventStreams): Resource {
  const [given = '', encoding, other] = segments;
  if ((encoding !== 'xml' && encoding !== 'json') || other !== undefined) {
    notFound('a stream is at streams/NAME/xml and streams/NAME/json');
  }
  const name = percentDecode(given, 'the name of the stream');
  const stream =
    streams.get(name) ?? notFound(`there is no stream ${quote(name)}, only ${listing(streams.names)}`);
  const subscribe = (request: RestconfRequest): RestconfReply => {
    const subscription = new Subscription(stream, request, optionsIn(request));
    const body = serverSentEvents(subscription, encoding, request);
    return { status: 200, headers: { 'content-type': EVENT_STREAM_TYPE }, body };
  };
  return {
    GET: {
      rpc: () => 'create-subscription',
      parameters: ['filter', 'start-time', 'stop-time'],
      produces: [EVENT_STREAM_TYPE],
      run: (request) => briefly(() => subscribe(request)),
    },
  };
}

/** Sections 4.8.4, 4.8.7 and 4.8.8. */
function optionsIn({ query, device }: RestconfRequest): SubscriptionOptions {
  const [startTime, stopTime] = ['start-time', 'stop-time'].map((name) => {
    const text = query.get(name);
    const time = text === undefined ? undefined : parseTime(text);
    if (Number.isNaN(time)) {
      refuseQuery(`${name} ${quote(text ?? '')} is not a time like 2026-12-20T09:00:00Z`);
    }
    return time;
  });
  if (startTime === undefined) {
    if (stopTime !== undefined) refuseQuery('stop-time needs a start-time');
  } else if (startTime > Date.now()) refuseQuery('start-time is in the future');
  else if (stopTime !== undefined && stopTime < startTime) refuseQuery('stop-time is before start-time');

  const select = query.get('filter');
  if (select === undefined) return { filter: undefined, startTime, stopTime };
  const { modules } = device.schema;
  const prefixes = new Map(modules.all.map(({ name, namespace }) => [name, namespace]));
  const scope = new NamespaceScope(prefixes, NamespaceScope.initial);
  return { filter: xpathFilter(select, scope, modules, { mayBeBoolean: true }), startTime, stopTime };
}

/** An event is encoded only once the client has taken the one before, so a slow client costs no memory. */
function serverSentEvents(
  subscription: Subscription,
  encoding: Encoding,
  { device, server }: RestconfRequest,
): ReadableStream<Buffer> {
  async function* texts(): AsyncGenerator<string> {
    // A comment, which gets the headers sent before there is an event.
    yield ':\n\n';
    try {
      for await (const notification of subscription.notifications()) {
        const pieces = eventText(notification, encoding, device.schema.modules);
        for (let isDone = false; !isDone;) {
          const { text, isLast } = await inSlices(nextChunk(pieces));
          isDone = isLast;
          yield text;
        }
      }
    } catch (error) {
      if (error instanceof UserError) yield `: ${error.message.replace(/\s+/g, ' ')}\n\n`;
      else server.logFailure(error);
    }
  }
  const source = texts();
  let isCancelled = false;
  return new ReadableStream({
    async pull(controller) {
      const next = await source.next();
      if (isCancelled) return;
      if (next.done) controller.close();
      else controller.enqueue(Buffer.from(next.value));
    },
    async cancel() {
      isCancelled = true;
      subscription.cancel();
      await source.return(undefined);
    },
  });
}

function* eventText(
  { time, message }: Notification,
  encoding: Encoding,
  modules: ModuleSet,
): Generator<string> {
  const encoder = encoderFor(encoding, modules);
  const eventTime = new Date(time).toISOString();
  yield `data: ${encoder.enter(ENVELOPE)}${encoder.text('eventTime', eventTime)}`;
  // A line break in a value must not end the event.
  for (const piece of new DataWriter(encoder).nested(message)) yield piece.replace(/\r\n?|\n/g, '\ndata: ');
  yield `${encoder.leave()}${encoder.end()}\n\n`;
}
