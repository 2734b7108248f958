import type { Socket } from 'node:net';
import { limits, pastLimit } from '../common/limits.js';

/** Counts the uses of a resource, such as sessions, against one of the limits. */
export class Quota {
  private taken = 0;

  constructor(
    private readonly limit: 'sessions' | 'connections' | 'pending-logins' | 'channels',
    private readonly what: string,
  ) {}

  /** The message to refuse with if the limit is reached, and otherwise undefined. */
  get refusal(): string | undefined {
    if (this.taken < limits[this.limit]) return undefined;
    return pastLimit(this.limit, `too many ${this.what}: the limit is %s`);
  }

  /** Counts one use. Returns the function that releases it, which is safe to call more than once. */
  take(): () => void {
    let isHeld = true;
    this.taken++;
    return () => {
      if (isHeld) this.taken--;
      isHeld = false;
    };
  }
}

export const sessions = new Quota('sessions', 'sessions');
const connections = new Quota('connections', 'connections');
const pendingLogins = new Quota('pending-logins', 'connections that have not logged in');

const MOST_UNSENT_BYTES = 2 ** 20;

/**
 * Counts a new connection against the quotas, and starts its login timeout. Returns the function to call once
 * it has logged in, or the reason why it was refused.
 */
export function admit(socket: Socket): (() => void) | string {
  socket.on('error', () => socket.destroy());
  const refusal = connections.refusal ?? pendingLogins.refusal;
  if (refusal !== undefined) {
    // RFC 4253 section 4.2 lets lines of text come before the version, and `ssh -v` shows them.
    socket.end(`vts-sim: ${refusal}\r\n`, () => socket.destroy()).resume();
    return refusal;
  }
  const timer = setTimeout(() => socket.destroy(), limits['login-time'] * 1000);
  const freePending = pendingLogins.take();
  const endLogin = (): void => {
    clearTimeout(timer);
    freePending();
  };
  socket.once('close', endLogin).once('close', connections.take());
  return endLogin;
}

/**
 * Stops reading from a client that does not read. ssh2 would go on answering its keep-alives, and buffer the
 * answers without limit.
 */
export function pauseWhileClientIsNotReading(socket: Socket): void {
  socket.on('data', () => {
    if (socket.writableLength <= MOST_UNSENT_BYTES || socket.isPaused()) return;
    socket.pause().once('drain', () => socket.resume());
  });
}
