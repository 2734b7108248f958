import { Timer } from '../../common/timer.js';

/** Lets one loop sleep until there may be something for it to do. */
export class Wakeup {
  private readonly timer = new Timer();
  private resolve: (() => void) | undefined;
  private isWoken = false;

  /** If the loop is not asleep, its next sleep ends at once. */
  readonly wake = (): void => {
    this.isWoken = true;
    this.resolve?.();
  };

  /** Settles at `wake`, or at `time` at the latest. */
  async sleepUntil(time: number): Promise<void> {
    if (!this.isWoken) {
      await new Promise<void>((resolve) => {
        this.resolve = resolve;
        if (time < Infinity) this.timer.set(time - Date.now(), resolve);
      });
    }
    this.timer.clear();
    this.isWoken = false;
  }
}
