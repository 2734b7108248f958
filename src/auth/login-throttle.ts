import { setTimeout as sleep } from 'node:timers/promises';
import { getOrCreate } from '../common/collections.js';

const FREE_FAILURES = 3;
const FIRST_DELAY = 125;
const LONGEST_DELAY = 2000;
/** An attempt that would wait longer than this, in milliseconds, is refused without checking its password. */
const LONGEST_WAIT = 30_000;
const FORGOTTEN_AFTER = 300_000;

interface FailedLogins {
  failures: number;
  /** The time at which the latest attempt is, or was, checked. */
  turn: number;
}

/**
 * Slows down an address that keeps giving wrong passwords, over SSH and HTTPS together. Attempts wait one
 * after another before they are checked, so neither hanging up early nor guessing in parallel gains anything.
 */
export class LoginThrottle {
  private readonly byAddress = new Map<string, FailedLogins>();

  constructor(
    private readonly clock: () => number = () => performance.now(),
    private readonly wait: (milliseconds: number) => Promise<void> = (milliseconds) =>
      sleep(milliseconds, undefined, { ref: false }),
  ) {}

  /** `address` may name a user as well; see `Users.throttleKey`. */
  async checkPassword(address: string, isRight: () => boolean): Promise<'right' | 'wrong' | 'too-many'> {
    const now = this.clock();
    for (const [other, { turn }] of this.byAddress) {
      if (now - turn > FORGOTTEN_AFTER) this.byAddress.delete(other);
    }
    const record = getOrCreate(this.byAddress, address, () => ({ failures: 0, turn: now }));
    if (record.failures >= FREE_FAILURES) {
      const turn =
        Math.max(now, record.turn) +
        Math.min(LONGEST_DELAY, FIRST_DELAY * 2 ** (record.failures - FREE_FAILURES));
      if (turn - now > LONGEST_WAIT) return 'too-many';
      record.turn = turn;
      await this.wait(turn - now);
    }
    if (isRight()) {
      this.byAddress.delete(address);
      return 'right';
    }
    record.failures++;
    record.turn = Math.max(record.turn, now);
    return 'wrong';
  }
}
