import { inSlices, pause } from '../../../common/work.js';
import { toJsonNode } from '../../../data/encoding/json-syntax.js';
import { notificationXml } from '../notification.js';
import { notificationFor, StreamPosition, type Subscriber } from '../stream-position.js';
import type { EventStream } from '../stream.js';
import { formatTime } from '../time.js';
import { DynamicSubscription, type Step, type Terms } from './subscription.js';

/** A dynamic subscription to an event stream. */
export class StreamSubscription extends DynamicSubscription {
  readonly target = 'stream';
  private readonly position: StreamPosition;

  constructor(
    id: number,
    subscriber: Subscriber,
    terms: Terms,
    private readonly stream: EventStream,
    private readonly replayStartTime: number | undefined,
  ) {
    super(id, subscriber, terms);
    this.position = new StreamPosition(stream, replayStartTime !== undefined);
  }

  /** Where the log begins, if the replay was to start before that (RFC 8639 section 2.4.2.1). */
  get revisedStartTime(): Date | undefined {
    const start = this.stream.aged ?? this.stream.created;
    return (this.replayStartTime ?? Infinity) < start.getTime() ? start : undefined;
  }

  protected policy(): object {
    return { stream: this.stream.name, 'replay-start-time': formatTime(this.replayStartTime) };
  }

  protected override listen(): () => void {
    return this.stream.listen(this.wakeup.wake);
  }

  protected async step(): Promise<Step> {
    // A replay may skip many events in a row.
    await pause();
    const { id, replayStartTime = -Infinity } = this;
    const { filter, stopTime = Infinity } = this.terms;
    const event = this.position.advance();
    if (!event) return Date.now() > stopTime ? 'stop-time' : Infinity;
    if (event === 'replay-complete') this.announce('replay-completed', toJsonNode({ id }));
    else if (event === 'lost') {
      // The receiver is reading again, or this would not run. The pair tells it of the gap.
      this.announce('subscription-suspended', toJsonNode({ id, reason: 'unsupportable-volume' }));
      this.announce('subscription-resumed', toJsonNode({ id }));
    } else if (event.time >= replayStartTime && event.time <= stopTime) {
      const notification = await inSlices(notificationFor(this.subscriber, event, filter?.select));
      if (notification) return notificationXml(notification);
      this.counters.excluded++;
    }
    this.wakeup.wake();
    return Infinity;
  }
}
