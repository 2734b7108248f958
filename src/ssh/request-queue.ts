import type { Readable } from 'node:stream';
import { LimitError, limits } from '../common/limits.js';

/** The size of ssh2's channel window, plus one packet. */
const WINDOW_BYTES = 2 * 2 ** 20 + 2 ** 16;
const MOST_LOOSE_PACKETS = 256;

/**
 * The bytes that a client has sent on a channel and its session has not yet read. While the queue is full the
 * SSH window is not renewed, so the client waits (RFC 4254 section 5.2). It replaces the channel's own
 * buffer, which has no limit if a client ignores the window, and which keeps an object for every packet,
 * however small.
 */
export class RequestQueue implements AsyncIterable<Buffer> {
  /** Each is given all that arrives, also what is then dropped. */
  readonly watchers: ((data: Buffer) => void)[] = [];
  private readonly packed: Buffer[] = [];
  private readonly loose: Buffer[] = [];
  private size = 0;
  private hasEnded = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly channel: Readable,
    private readonly onOverrun: (error: LimitError) => void,
  ) {
    const push = channel.push.bind(channel);
    channel.push = (data: Buffer | null): boolean => {
      if (data) return this.add(data);
      this.end();
      return push(null);
    };
    // A channel reports its closing only once it has been read to its end.
    channel.resume();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (;;) {
      const data = this.packed.shift() ?? this.loose.shift();
      if (data) {
        this.size -= data.length;
        if (this.hasRoom && !this.hasEnded) this.channel._read(0);
        yield data;
      } else if (this.hasEnded) return;
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  /** Drops what is queued, and all that may still come. */
  discard(): void {
    this.packed.length = this.loose.length = 0;
    this.end();
  }

  private get hasRoom(): boolean {
    return this.size < limits['queue-size'];
  }

  private add(data: Buffer): boolean {
    for (const watcher of this.watchers) watcher(data);
    if (this.hasEnded) return true;
    this.size += data.length;
    if (this.loose.push(data) === MOST_LOOSE_PACKETS) this.packed.push(Buffer.concat(this.loose.splice(0)));
    if (this.size > limits['queue-size'] + WINDOW_BYTES) {
      this.discard();
      this.onOverrun(new LimitError('queue-size', 'more than %s of requests came past the SSH window'));
    }
    this.wake?.();
    return this.hasRoom;
  }

  private end(): void {
    this.hasEnded = true;
    this.wake?.();
  }
}
