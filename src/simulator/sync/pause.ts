/** No person types a second command this soon after the answer to the first. */
export const LONGEST_GAP_MILLISECONDS = 750;
/** A controller needs time to take in a large reply: a second for each megabyte. */
const MILLISECONDS_PER_CHARACTER = 0.001;
/** The end of the gap is timed by itself, so that a request which waited for a busy simulator is read first. */
const LAST_PART_MILLISECONDS = 250;

/** Tells whether a client paused between a reply and its next request. */
export class PauseDetector {
  private timeout: NodeJS.Timeout | undefined;
  private hasPaused = false;

  /** A reply of `length` characters is out. */
  start(length: number): void {
    this.stop();
    const gap = LONGEST_GAP_MILLISECONDS + length * MILLISECONDS_PER_CHARACTER;
    this.wait(gap - LAST_PART_MILLISECONDS, () =>
      this.wait(LAST_PART_MILLISECONDS, () => (this.hasPaused = true)),
    );
  }

  /** Returns whether there has been a pause since `start`. */
  stop(): boolean {
    const { hasPaused } = this;
    clearTimeout(this.timeout);
    this.hasPaused = false;
    return hasPaused;
  }

  private wait(milliseconds: number, then: () => void): void {
    this.timeout = setTimeout(then, milliseconds).unref();
  }
}
