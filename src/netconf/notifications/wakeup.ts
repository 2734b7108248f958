import { Timer } from '../../common/timer.js';

/** Lets one loop sleep until there may be something for it to do. */
export class Wakeup {
  private readonly timer = new Timer();
  private resolve: (() => void) | undefined;

  /** Does nothing unless the loop is asleep. */
  readonly wake = (): void => {
    this.timer.clear();
    this.resolve?.();
  };

  /** Settles at `wake`, or at `time` at the latest. */
  sleepUntil(time: number): Promise<void> {
    return new Promise((resolve) => {
      this.resolve = resolve;
      if (time < Infinity) this.timer.set(time - Date.now(), resolve);
    });
  }
}
