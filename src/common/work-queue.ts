import { inSlices, type Work } from './work.js';

/** Runs work in order, each to its end before the next begins, while the rest of the process goes on. */
export class WorkQueue {
  private readonly waiting: Work<void>[] = [];
  private isBusy = false;

  /** In an idle queue the work begins before this returns. */
  run<T>(work: Work<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.waiting.push(settling(work, resolve, reject));
      if (!this.isBusy) void inSlices(this.draining());
    });
  }

  private *draining(): Work<void> {
    this.isBusy = true;
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) yield* next;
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
