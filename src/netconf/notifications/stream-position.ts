import type { Work } from '../../common/work.js';
import type { Author } from '../../device/author.js';
import type { Device } from '../../device/device.js';
import type { Filter } from '../retrieval.js';
import type { Notification } from './notification.js';
import { withReadableEdits } from './readable-edits.js';
import type { EventStream, StreamEvent } from './stream.js';

/** The user who gets the notifications, and the device that they are about. */
export interface Subscriber {
  readonly device: Device;
  readonly author: Author;
}

/** How far a subscriber has read an event stream. It queues nothing, so a slow subscriber costs no memory. */
export class StreamPosition {
  private next: number;
  /** The number of the first event after the replay. Undefined without a replay, and once that is complete. */
  private replayEnd: number | undefined;

  constructor(
    private readonly stream: EventStream,
    replays: boolean,
  ) {
    this.next = replays ? stream.first : stream.end;
    this.replayEnd = replays ? stream.end : undefined;
  }

  /**
   * Moves on by one step. Gives `lost` if events have left the log unread, and then goes on with those that are
   * yet to come. Undefined if there is no event yet.
   */
  advance(): StreamEvent | 'replay-complete' | 'lost' | undefined {
    const { stream } = this;
    // A replay skips the events that have aged out of the log meanwhile.
    if (this.replayEnd !== undefined) this.next = Math.min(this.replayEnd, Math.max(this.next, stream.first));
    if (this.next === this.replayEnd) {
      this.replayEnd = undefined;
      return 'replay-complete';
    }
    if (this.next < stream.first) {
      this.next = stream.end;
      return 'lost';
    }
    const event = stream.at(this.next);
    if (event) this.next++;
    return event;
  }
}

/** Undefined if the event is not for this subscriber. A filter leaves it whole (RFC 5277 section 3.6). */
export function* notificationFor(
  { device, author }: Subscriber,
  event: StreamEvent,
  filter?: Filter,
): Work<Notification | undefined> {
  const whole = event.open(device.schema);
  const reader = device.readerFor(author);
  if (!whole || !reader.mayReceive(whole)) return undefined;
  const { permissions } = reader;
  const message = permissions ? withReadableEdits(whole, permissions) : whole;
  if (!message) return undefined;
  return filter && (yield* filter(message.ancestorAt(0))).length === 0
    ? undefined
    : { time: event.time, message };
}
