import { SingleBar } from 'cli-progress';

const STEPS = 10;

/** Shows progress on standard error: a bar on a terminal, and otherwise a line for every 10%. */
export class Progress {
  private bar: SingleBar | undefined;
  private step = -1;

  constructor(private readonly unit: string) {}

  show(done: number, total: number): void {
    if (total === 0) return;
    if (process.stderr.isTTY) {
      if (!this.bar) {
        const format = `{bar} {value} of {total} ${this.unit}`;
        this.bar = new SingleBar({ format, clearOnComplete: true, linewrap: true, gracefulExit: false });
        this.bar.start(total, done);
      }
      return this.bar.update(done);
    }
    const step = Math.floor((done * STEPS) / total);
    if (step > this.step) process.stderr.write(`vts-sim: ${done} of ${total} ${this.unit}\n`);
    this.step = step;
  }

  stop(): void {
    this.bar?.stop();
  }
}
