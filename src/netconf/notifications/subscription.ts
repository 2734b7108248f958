import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../../common/errors.js';
import { Timer } from '../../common/timer.js';
import { writeXml } from '../../data/encoding/write-xml.js';
import { NOTIFICATION_NAMESPACE } from '../../xml/namespaces.js';
import type { Schema } from '../../yang/schema.js';
import { type Reply, wrapped, XML_DECLARATION } from '../reply.js';
import type { Filter } from '../retrieval.js';
import { type EventStream, openEvent, type StreamEvent } from './stream.js';

export interface SubscriptionOptions {
  readonly filter: Filter | undefined;
  readonly startTime: number | undefined;
  readonly stopTime: number | undefined;
}

/** A subscriber's position in the event stream. It queues nothing, so a slow subscriber costs no memory. */
export class Subscription {
  private next: number;
  /**
   * The number of the first event after the replay. Undefined without a replay, and once `replayComplete` is
   * sent.
   */
  private replayEnd: number | undefined;
  private isCancelled = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly stream: EventStream,
    private readonly schema: Schema,
    private readonly options: SubscriptionOptions,
  ) {
    const replays = options.startTime !== undefined;
    this.next = replays ? stream.first : stream.end;
    this.replayEnd = replays ? stream.end : undefined;
  }

  /** The notifications, until the stop time has come or it is cancelled (RFC 5277 section 3.3). */
  async *notifications(): AsyncGenerator<Reply> {
    const { startTime = -Infinity, stopTime = Infinity, filter } = this.options;
    const timer = new Timer();
    const stopListening = this.stream.listen(() => this.wake?.());
    try {
      // Waiting for the event loop lets the reply to a request go out before the notification that it caused.
      for (await nextTurn(); !this.isCancelled; await nextTurn()) {
        // A replay skips the events that have aged out of the log meanwhile.
        if (this.replayEnd !== undefined) {
          this.next = Math.min(this.replayEnd, Math.max(this.next, this.stream.first));
        }
        const event = this.stream.at(this.next);
        if (this.next === this.replayEnd) {
          this.replayEnd = undefined;
          yield this.marker('replayComplete');
        } else if (this.next < this.stream.first) {
          throw new UserError('this session reads its notifications too slowly, and some were lost');
        } else if (event) {
          this.next++;
          const notification =
            event.time >= startTime && event.time <= stopTime && this.encode(event, filter);
          if (notification) yield notification;
        } else if (Date.now() > stopTime) {
          this.cancel();
          yield this.marker('notificationComplete');
        } else {
          await new Promise<void>((resolve) => {
            this.wake = resolve;
            if (stopTime < Infinity) timer.set(stopTime - Date.now() + 1, resolve);
          });
        }
      }
    } finally {
      timer.clear();
      stopListening();
    }
  }

  get isActive(): boolean {
    return !this.isCancelled;
  }

  cancel(): void {
    this.isCancelled = true;
    this.wake?.();
  }

  private marker(name: string): Reply {
    return this.encode({ time: Date.now(), name: `nc-notifications:${name}`, content: {} }, undefined) ?? [];
  }

  /** A filter decides whether an event is sent, and leaves it whole (RFC 5277 section 3.6). */
  private encode(event: StreamEvent, filter: Filter | undefined): Reply | undefined {
    const message = openEvent(event, this.schema);
    if (!message) return undefined;
    const root = message.ancestorAt(0);
    if (filter?.(root).length === 0) return undefined;
    const start = `<notification xmlns="${NOTIFICATION_NAMESPACE}"><eventTime>${new Date(event.time).toISOString()}</eventTime>`;
    return wrapped(XML_DECLARATION + start, writeXml(root, [message]), '</notification>');
  }
}
