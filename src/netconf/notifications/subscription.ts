import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../../common/errors.js';
import { inSlices } from '../../common/work.js';
import type { Filter } from '../retrieval.js';
import { eventOf, type Notification } from './notification.js';
import { notificationFor, StreamPosition, type Subscriber } from './stream-position.js';
import type { EventStream } from './stream.js';
import { Wakeup } from './wakeup.js';

export interface SubscriptionOptions {
  readonly filter: Filter | undefined;
  readonly startTime: number | undefined;
  readonly stopTime: number | undefined;
}

/** A subscription of RFC 5277 to one event stream. */
export class Subscription {
  private readonly position: StreamPosition;
  private readonly wakeup = new Wakeup();
  private isCancelled = false;

  constructor(
    private readonly stream: EventStream,
    private readonly subscriber: Subscriber,
    private readonly options: SubscriptionOptions,
  ) {
    this.position = new StreamPosition(stream, options.startTime !== undefined);
  }

  /**
   * The notifications, until the stop time has come or it is cancelled (RFC 5277 section 3.3).
   * @throws UserError if they are read so slowly that some have left the log.
   */
  async *notifications(): AsyncGenerator<Notification> {
    const { startTime = -Infinity, stopTime = Infinity, filter } = this.options;
    const stopListening = this.stream.listen(this.wakeup.wake);
    try {
      // Waiting for the event loop lets the reply to a request go out before the notification that it caused.
      for (await nextTurn(); !this.isCancelled; await nextTurn()) {
        const event = this.position.advance();
        if (event === 'replay-complete') {
          yield* this.marker('replayComplete');
        } else if (event === 'lost') {
          throw new UserError('this session reads its notifications too slowly, and some were lost');
        } else if (event) {
          const isInTime = event.time >= startTime && event.time <= stopTime;
          const notification = isInTime && (await inSlices(notificationFor(this.subscriber, event, filter)));
          if (notification) yield notification;
        } else if (Date.now() > stopTime) {
          this.cancel();
          yield* this.marker('notificationComplete');
        } else await this.wakeup.sleepUntil(stopTime + 1);
      }
    } finally {
      stopListening();
    }
  }

  get isActive(): boolean {
    return !this.isCancelled;
  }

  cancel(): void {
    this.isCancelled = true;
    this.wakeup.wake();
  }

  private marker(name: string): Notification[] {
    const message = eventOf(`nc-notifications:${name}`, {}).open(this.subscriber.device.schema);
    return message ? [{ time: Date.now(), message }] : [];
  }
}
