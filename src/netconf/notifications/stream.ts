import { UserError } from '../../common/errors.js';
import { limits } from '../../common/limits.js';
import { quote } from '../../common/wording.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Schema } from '../../yang/schema.js';

/** The stream that every server has, and that carries every event (RFC 5277 section 3.2.3). */
export const DEFAULT_STREAM = 'NETCONF';

/** Gives the name back, if it can go into XML and URLs as it is. */
export function checkStreamName(name: string): string {
  if (/^\w[\w.:-]{0,63}$/.test(name)) return name;
  throw new UserError(
    `the name of a stream is up to 64 letters, digits, "_", "-", "." and ":", not ${quote(name)}`,
  );
}

export interface StreamEvent {
  readonly time: number;
  /**
   * Gives the `message` of a `Notification`, or undefined if the modules have no such notification. It is called
   * when the event is sent, so that a commit does not pay for it.
   */
  open(schema: Schema): Cursor | undefined;
}

/** The event stream of RFC 5277 section 3.2, with its replay log. Events are numbered from 0. */
export class EventStream {
  readonly created = new Date();
  private readonly capacity = limits.replay;
  private readonly ring: StreamEvent[] = [];
  private readonly listeners = new Set<() => void>();
  private count = 0;
  private lastAged: number | undefined;

  constructor(
    readonly name: string,
    readonly description: string,
  ) {}

  /** The time of the last event to have left the log. */
  get aged(): Date | undefined {
    return this.lastAged === undefined ? undefined : new Date(this.lastAged);
  }

  /** The number of the oldest event that is still in the log. */
  get first(): number {
    return Math.max(0, this.count - this.capacity);
  }

  /** The number that the next event will have. */
  get end(): number {
    return this.count;
  }

  /** Its entry in `/netconf/streams`. */
  get state(): object {
    return {
      name: this.name,
      description: this.description,
      replaySupport: true,
      replayLogCreationTime: this.created.toISOString(),
      replayLogAgedTime: this.aged?.toISOString(),
    };
  }

  at(number: number): StreamEvent | undefined {
    return number >= this.first && number < this.end ? this.ring[number % this.capacity] : undefined;
  }

  publish(event: StreamEvent): void {
    const slot = this.count++ % this.capacity;
    this.lastAged = this.ring[slot]?.time;
    this.ring[slot] = event;
    for (const listener of this.listeners) listener();
  }

  /** Gives the function that stops the listening. */
  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }
}

/** The event streams of one device. */
export class EventStreams {
  readonly default = new EventStream(DEFAULT_STREAM, 'Every notification of the device');
  readonly all: readonly EventStream[];

  /** `names` are those besides the default stream. */
  constructor(names: readonly string[] = []) {
    const others = [...new Set(names)].filter((name) => name !== DEFAULT_STREAM);
    this.all = [this.default, ...others.map((name) => new EventStream(name, 'Injected notifications'))];
  }

  get names(): string[] {
    return this.all.map(({ name }) => name);
  }

  get(name: string): EventStream | undefined {
    return this.all.find((stream) => stream.name === name);
  }

  /** Publishes on `stream`, and on the default stream as well. */
  publish(event: StreamEvent, stream: EventStream = this.default): void {
    for (const each of new Set([stream, this.default])) each.publish(event);
  }
}
