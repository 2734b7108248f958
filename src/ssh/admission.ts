import type { Socket } from 'node:net';
import { limits, pastLimit } from '../common/limits.js';

/** A number of places, which a limit gives. */
export class Quota {
  private taken = 0;

  constructor(
    private readonly limit: 'sessions' | 'connections' | 'pending-logins' | 'channels',
    private readonly what: string,
  ) {}

  /** Why there is no place, if there is none. */
  get refusal(): string | undefined {
    if (this.taken < limits[this.limit]) return undefined;
    return pastLimit(this.limit, `too many ${this.what}: the limit is %s`);
  }

  /** Gives the function that frees the place, which may be called more than once. */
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
 * Gives a new connection its place, and the time to log in. The result is what to call once it has logged
 * in, or else why it was turned away.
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

/** ssh2 answers keep-alives and the like however many of its answers are still unsent. */
export function readOnlyWhileHeard(socket: Socket): void {
  socket.on('data', () => {
    if (socket.writableLength <= MOST_UNSENT_BYTES || socket.isPaused()) return;
    socket.pause().once('drain', () => socket.resume());
  });
}
