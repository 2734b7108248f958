import { inSlices, type Work } from './work.js';

/** Runs work in order, each to its end before the next begins, while the rest of the process goes on. */
export class WorkQueue {
  private readonly waiting: Work<void>[] = [];
  private readonly listeners = new Set<() => void>();
  private isBusy = false;
  private refusal: Error | undefined;
  private closing: Promise<void> | undefined;

  /** In an idle queue the work begins before this returns. */
  run<T>(work: Work<T>): Promise<T> {
    if (this.refusal) return Promise.reject(this.refusal);
    return new Promise((resolve, reject) => {
      this.waiting.push(settling(work, resolve, reject));
      if (!this.isBusy) void inSlices(this.draining());
    });
  }

  /** For work that nobody waits for, and that deals with its own errors. A closed queue drops it. */
  post(work: Work<void>): void {
    if (!this.refusal) void this.run(work);
  }

  /** Calls `listener` whenever a work has ended. Gives the function that stops that. */
  afterEach(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** Settles when `last` has run, after all that is waiting. Later work is refused, and a second call only waits. */
  close(last: Work<void>, refusal: Error): Promise<void> {
    this.closing ??= this.run(last);
    this.refusal ??= refusal;
    return this.closing;
  }

  private *draining(): Work<void> {
    this.isBusy = true;
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) {
      yield* next;
      for (const listener of this.listeners) listener();
    }
    this.isBusy = false;
  }
}

function* settling<T>(
  work: Work<T>,
  resolve: (value: T) => void,
  reject: (error: unknown) => void,
): Work<void> {
  try {
    resolve(yield* work);
  } catch (error) {
    reject(error);
  }
}
