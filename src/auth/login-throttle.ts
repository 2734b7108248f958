import { setTimeout as sleep } from 'node:timers/promises';
import { getOrCreate } from '../common/collections.js';

const FREE_FAILURES = 3;
const FIRST_DELAY = 125;
const LONGEST_DELAY = 2000;
/** An attempt whose turn is further off than this is refused unheard. */
const LONGEST_WAIT = 30_000;
const FORGOTTEN_AFTER = 300_000;

interface Suspect {
  failures: number;
  /** When the latest attempt has, or had, its turn. */
  turn: number;
}

/**
 * Slows an address that keeps giving wrong passwords, at both ports together. Attempts wait before they are
 * judged, and in a queue, so neither hanging up early nor guessing in parallel gains anything.
 */
export class LoginThrottle {
  private readonly suspects = new Map<string, Suspect>();

  constructor(
    private readonly clock: () => number = () => performance.now(),
    private readonly wait: (milliseconds: number) => Promise<void> = (milliseconds) =>
      sleep(milliseconds, undefined, { ref: false }),
  ) {}

  async judge(address: string, isRight: () => boolean): Promise<'right' | 'wrong' | 'too-many'> {
    const now = this.clock();
    for (const [other, { turn }] of this.suspects) {
      if (now - turn > FORGOTTEN_AFTER) this.suspects.delete(other);
    }
    const suspect = getOrCreate(this.suspects, address, () => ({ failures: 0, turn: now }));
    if (suspect.failures >= FREE_FAILURES) {
      const turn =
        Math.max(now, suspect.turn) +
        Math.min(LONGEST_DELAY, FIRST_DELAY * 2 ** (suspect.failures - FREE_FAILURES));
      if (turn - now > LONGEST_WAIT) return 'too-many';
      suspect.turn = turn;
      await this.wait(turn - now);
    }
    if (isRight()) {
      this.suspects.delete(address);
      return 'right';
    }
    suspect.failures++;
    suspect.turn = Math.max(suspect.turn, now);
    return 'wrong';
  }
}
