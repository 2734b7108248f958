import { createHash } from 'node:crypto';
import { required } from '../../common/errors.js';

/** Repeatable choices: the same seed gives the same ones, on any machine. */
export class Random {
  private block: Buffer;
  private offset = 0;

  constructor(seed: string) {
    this.block = createHash('sha256').update(seed).digest();
  }

  /** From 0 up to, but without, `limit`. */
  below(limit: number): number {
    if (this.offset === this.block.length) {
      [this.block, this.offset] = [createHash('sha256').update(this.block).digest(), 0];
    }
    const fraction = this.block.readUInt32BE(this.offset) / 2 ** 32;
    this.offset += 4;
    return Math.floor(fraction * limit);
  }

  pick<T>(choices: readonly T[]): T {
    return required(choices[this.below(choices.length)], 'something to pick');
  }

  hex(length: number): string {
    return Array.from({ length }, () => this.below(16).toString(16)).join('');
  }
}
