import type { Log } from '../common/log.js';

const MILLISECONDS_BETWEEN_CALLS = 20;
/** For each address, so that a client which accepts and never logs in holds up no calls to another. */
export const MOST_PENDING_CALLS = 32;

/** Call it once the client has logged in, or with the reason why the call failed. Only the first call counts. */
type EndTurn = (error?: string) => void;

interface Caller {
  readonly address: string;
  readonly begin: (endTurn: EndTurn) => void;
}

/** Makes the devices of a lab call home in turn, so that a fleet floods neither its client nor this process. */
export class CallQueue {
  private readonly waiting = new Set<Caller>();
  private readonly pending = new Map<string, number>();
  /** The addresses whose last call failed. Each outage is logged once, and not for each device and attempt. */
  private readonly failing = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(private readonly log: Log) {}

  /** Never settles once the queue has stopped. */
  turnFor(address: string): Promise<EndTurn> {
    return new Promise((begin) => {
      this.waiting.add({ address, begin });
      this.schedule();
    });
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
  }

  private schedule(): void {
    if (this.isStopped || this.waiting.size === 0) return;
    this.timer ??= setTimeout(() => this.giveTurn(), MILLISECONDS_BETWEEN_CALLS);
  }

  private giveTurn(): void {
    this.timer = undefined;
    for (const caller of this.waiting) {
      if ((this.pending.get(caller.address) ?? 0) >= MOST_PENDING_CALLS) continue;
      this.waiting.delete(caller);
      caller.begin(this.beginTurn(caller.address));
      return this.schedule();
    }
  }

  private beginTurn(address: string): EndTurn {
    const count = (change: number): unknown =>
      this.pending.set(address, (this.pending.get(address) ?? 0) + change);
    let isOver = false;
    count(1);
    return (error) => {
      if (isOver || this.isStopped) return;
      isOver = true;
      count(-1);
      this.report(address, error);
      this.schedule();
    };
  }

  private report(address: string, cause: string | undefined): void {
    if (cause === undefined) this.failing.delete(address);
    else if (!this.failing.has(address)) {
      this.failing.add(address);
      this.log.warn({ address, cause }, 'a call home failed, and will be repeated');
    }
  }
}
