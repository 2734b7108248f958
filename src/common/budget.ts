import { LimitError, type LimitName, limits } from './limits.js';

/**
 * Counts the steps of a synchronous task against a limit. Steps, unlike time, give the same verdict on any
 * machine. A task that starts within another spends from the same budget, and outside a task nothing counts.
 */
export class Budget {
  private left = Infinity;
  private isRunning = false;
  private extra: (() => number) | undefined;

  constructor(
    private readonly limit: LimitName,
    private readonly refusal: string,
  ) {}

  /** `extra` returns additional steps. It is called only when the limit is reached, so it may be expensive. */
  run<T>(task: () => T, extra?: () => number): T {
    if (this.isRunning) return task();
    this.isRunning = true;
    this.left = limits[this.limit];
    this.extra = extra;
    try {
      return task();
    } finally {
      this.isRunning = false;
      this.left = Infinity;
      this.extra = undefined;
    }
  }

  spend(steps: number): void {
    if ((this.left -= steps) < 0) this.overdraw();
  }

  private overdraw(): void {
    this.left += this.extra?.() ?? 0;
    this.extra = undefined;
    if (this.left < 0) throw new LimitError(this.limit, this.refusal);
  }
}
