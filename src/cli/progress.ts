import type * as CliProgress from 'cli-progress';
import { createRequire } from 'node:module';

const STEPS = 10;
/** Work that is over this soon needs no lines of progress in a log. */
export const QUIET_MILLISECONDS = 3000;

/** Shows progress on standard error: a bar on a terminal, and otherwise a line for every 10%. */
export class Progress {
  private bar: CliProgress.SingleBar | undefined;
  private step = -1;
  private quietSince = performance.now();

  /** No line comes within `quietMilliseconds` of the start, or of the line before it. */
  constructor(
    private unit: string,
    private readonly quietMilliseconds = 0,
  ) {}

  /** Another `unit` begins a new count. */
  show(done: number, total: number, unit = this.unit): void {
    if (total === 0) return;
    if (unit !== this.unit) {
      this.stop();
      this.bar = undefined;
      this.step = -1;
      this.unit = unit;
    }
    if (process.stderr.isTTY) {
      if (!this.bar) {
        const { SingleBar } = createRequire(import.meta.url)('cli-progress') as typeof CliProgress;
        const format = `{bar} {value} of {total} ${this.unit}`;
        this.bar = new SingleBar({ format, clearOnComplete: true, linewrap: true, gracefulExit: false });
        this.bar.start(total, done);
      }
      return this.bar.update(done);
    }
    const step = Math.floor((done * STEPS) / total);
    const now = performance.now();
    if (step <= this.step || now - this.quietSince < this.quietMilliseconds) return;
    process.stderr.write(`vts-sim: ${done} of ${total} ${this.unit}\n`);
    this.quietSince = now;
    this.step = step;
  }

  stop(): void {
    this.bar?.stop();
  }
}
