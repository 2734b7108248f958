import { LimitError, limits } from './limits.js';

/*
 * Bounds what the requests of all clients hold together. A request has a share from its first byte until it is
 * answered, and is read only as far as there is room. Requests that are each half read could then wait for each
 * other for ever. So the first one that finds no room leaves the pool, and goes on alone up to its own size limit.
 */

/** This much of each request is not counted, so that a small one never waits. */
const UNCOUNTED_BYTES = 256 * 2 ** 10;

interface Waiter {
  readonly bytes: number;
  readonly resume: () => void;
}

/** The counted bytes of each request, but for `outsidePool`. */
const pool = new Map<RequestShare, number>();
let pooledBytes = 0;
let outsidePool: RequestShare | undefined;
/** In the order in which they began to wait. */
const waiting = new Map<RequestShare, Waiter>();

/** One request's part of `total-request-size`. */
export class RequestShare {
  private size = 0;
  private waitedMilliseconds = 0;
  private stallTimer: NodeJS.Timeout | undefined;

  /**
   * Settles when the request may take in `bytes` more, or has been released.
   * @throws LimitError if it has waited too long. Its share is then released.
   */
  async grow(bytes: number): Promise<void> {
    this.stopExpecting();
    const counted = Math.min(bytes, (this.size += bytes) - UNCOUNTED_BYTES);
    if (counted <= 0 || admit(this, counted)) return;
    const start = performance.now();
    let timer: NodeJS.Timeout | undefined;
    const isInTime = await new Promise<boolean>((resolve) => {
      waiting.set(this, { bytes: counted, resume: () => resolve(true) });
      timer = setTimeout(resolve, limits['request-wait'] * 1000 - this.waitedMilliseconds, false);
    });
    clearTimeout(timer);
    this.waitedMilliseconds += performance.now() - start;
    if (isInTime) return;
    this.release();
    throw new LimitError(
      'total-request-size',
      'send this request again later: it has waited too long behind other large ones, which may hold %s together',
    );
  }

  /**
   * Calls `onStall` if the request takes up room, and does not grow within `request-stall`. The caller then drops
   * what it has read, and releases the share.
   */
  expectMore(onStall: (error: LimitError) => void): void {
    this.stopExpecting();
    if (this.size <= UNCOUNTED_BYTES) return;
    this.stallTimer = setTimeout(
      () => onStall(new LimitError('request-stall', 'nothing more of this large request came for %s')),
      limits['request-stall'] * 1000,
    );
  }

  /** For when the request is complete. */
  stopExpecting(): void {
    clearTimeout(this.stallTimer);
  }

  /** For when the request is no longer in memory. */
  release(): void {
    this.stopExpecting();
    if (this.size <= UNCOUNTED_BYTES) return;
    this.size = 0;
    leavePool(this);
    if (outsidePool === this) outsidePool = undefined;
    stopWaiting(this);
    for (const [share, { bytes }] of waiting) if (admit(share, bytes)) stopWaiting(share);
  }
}

function admit(share: RequestShare, bytes: number): boolean {
  if (share === outsidePool) return true;
  if (pooledBytes + bytes <= limits['total-request-size']) {
    pool.set(share, (pool.get(share) ?? 0) + bytes);
    pooledBytes += bytes;
    return true;
  }
  if (outsidePool) return false;
  leavePool(share);
  outsidePool = share;
  return true;
}

function leavePool(share: RequestShare): void {
  pooledBytes -= pool.get(share) ?? 0;
  pool.delete(share);
}

function stopWaiting(share: RequestShare): void {
  waiting.get(share)?.resume();
  waiting.delete(share);
}
