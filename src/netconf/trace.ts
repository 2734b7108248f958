import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, UserError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import type { Transport } from './transport.js';

export interface TracedSession {
  readonly device: string;
  readonly id: number;
  readonly user: string;
  readonly address: string;
}

export type Tracer = (transport: Transport, session: TracedSession) => Transport;

/** Wraps transports so that each session's bytes also go to a file of its own, under headings with the time. */
export function traceInto(folder: string, log: Log): Tracer {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new UserError(`cannot be made a folder for traces: ${causeOf(error)}`, { file: folder });
  }
  return (transport, { device, id, user, address }) => {
    const stamp = new Date().toISOString().replace(/[-:]/g, '');
    const file = new TraceFile(join(folder, `${device}-${stamp}-session-${id}.trace`), log);
    file.heading(`---- session ${id} of ${user} from ${address}`);
    transport.watchInput((bytes) => file.record('>>>> in', bytes));
    // The file stays open until the peer is gone, since bytes may still arrive after the server has closed.
    void transport.closed.then(() => {
      file.markClosed();
      file.release();
    });
    return {
      closed: transport.closed,
      input: transport.input,
      watchInput: (listener) => transport.watchInput(listener),
      write(bytes) {
        file.record('<<<< out', bytes);
        return transport.write(bytes);
      },
      drop() {
        file.markClosed();
        transport.drop();
      },
      close(status, explanation) {
        file.markClosed();
        transport.close(status, explanation);
      },
    };
  };
}

class TraceFile {
  private descriptor: number | undefined;
  /** The direction of the message that is under way, and its last bytes. */
  private direction: string | undefined;
  private tail = '';
  private isAtStart = true;
  private isMarkedClosed = false;

  constructor(
    private readonly path: string,
    private readonly log: Log,
  ) {
    this.attempt(() => (this.descriptor = openSync(path, 'wx', 0o600)));
  }

  heading(words: string): void {
    this.write(`${this.isAtStart ? '' : '\n'}${words} ${new Date().toISOString()}\n`);
    this.isAtStart = false;
  }

  record(direction: string, bytes: Buffer): void {
    if (direction !== this.direction) this.heading(direction);
    this.write(bytes);
    this.tail = (this.tail + bytes.toString('latin1', Math.max(0, bytes.length - 8))).slice(-8);
    this.direction = /(?:\]\]>\]\]>\s*|\n##\n)$/.test(this.tail) ? undefined : direction;
  }

  markClosed(): void {
    if (!this.isMarkedClosed) this.heading('---- closed');
    this.isMarkedClosed = true;
    this.direction = undefined;
  }

  private write(data: string | Buffer): void {
    const { descriptor } = this;
    if (descriptor !== undefined) this.attempt(() => writeFileSync(descriptor, data));
  }

  /** A trace that cannot be written is no reason to fail the session. */
  private attempt(step: () => unknown): void {
    try {
      step();
    } catch (error) {
      this.log.warn({ file: this.path, cause: causeOf(error) }, 'a trace is cut short');
      this.release();
    }
  }

  release(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
