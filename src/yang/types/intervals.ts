import { quote } from '../../common/wording.js';
import type { Statement } from '../source/statement.js';

type Interval = readonly [least: bigint, most: bigint];

/** What a `range` or a `length` allows (RFC 7950 sections 9.2.4 and 9.4.4). */
export class Intervals {
  /**
   * `parts` as numbers, which compare faster than bigints. Rounding a large bound does not change the result
   * for a safe integer.
   */
  private asNumbers: readonly (readonly [least: number, most: number])[] | undefined;

  constructor(
    readonly parts: readonly Interval[],
    readonly statement?: Statement,
  ) {}

  includes(value: bigint | number): boolean {
    const parts =
      typeof value === 'number'
        ? (this.asNumbers ??= this.parts.map(([least, most]) => [Number(least), Number(most)]))
        : this.parts;
    for (const part of parts) if (value >= part[0] && value <= part[1]) return true;
    return false;
  }

  describe(format: (bound: bigint) => string): string {
    return this.parts.map((part) => [...new Set(part)].map(format).join('..')).join(' | ');
  }

  restrict(statement: Statement, parseBound: (text: string) => bigint | undefined): Intervals {
    const fail = (problem: string): never =>
      statement.fail(`${statement.keyword} ${quote(statement.argument)} ${problem}`);
    const bound = (text: string): bigint => {
      if (text === 'min' || text === 'max') return this.parts.flat().at(text === 'min' ? 0 : -1) ?? 0n;
      return parseBound(text) ?? fail(`has the bound ${quote(text)}, which is not a value of the type`);
    };
    const parts: Interval[] = [];
    for (const part of statement.argument.split('|')) {
      const [first = '', last = first, extra] = part.split('..').map((text) => text.trim());
      const [least, most] = [bound(first), bound(last)];
      if (extra !== undefined) fail('is malformed');
      if (least > most || parts.slice(-1).some(([, end]) => end >= least)) {
        fail('must ascend and not overlap');
      }
      if (!this.covers(least, most)) fail('allows more than the type that it restricts');
      parts.push([least, most]);
    }
    return new Intervals(parts, statement);
  }

  private covers(least: bigint, most: bigint): boolean {
    let next = least;
    for (const [start, end] of this.parts) if (start <= next && next <= end) next = end + 1n;
    return next > most;
  }
}

export const ANY_LENGTH = new Intervals([[0n, 2n ** 64n - 1n]]);

export function restrictLength(lengths: Intervals, type: Statement): Intervals {
  const length = type.one('length');
  return length
    ? lengths.restrict(length, (text) => (/^\+?\d+$/.test(text) ? BigInt(text) : undefined))
    : lengths;
}
