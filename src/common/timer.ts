const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** A timeout of any length. Node's own fires at once if it is longer than 25 days. */
export class Timer {
  private timeout: NodeJS.Timeout | undefined;

  /** Replaces any timeout that was set before. */
  set(milliseconds: number, fire: () => void): void {
    this.clear();
    const rest = milliseconds - LONGEST_TIMEOUT;
    this.timeout = setTimeout(
      rest > 0 ? () => this.set(rest, fire) : fire,
      Math.max(0, Math.min(milliseconds, LONGEST_TIMEOUT)),
    );
  }

  clear(): void {
    clearTimeout(this.timeout);
  }
}
