import type { Statement } from '../yang/source/statement.js';
import { Intervals } from '../yang/types/intervals.js';
import { TYPE_MODULES } from './package-modules.js';

/** Merges adjacent intervals, since `1..4 | 5..9` allows the same values as `1..9`. */
export function joined({ parts }: Intervals): Intervals {
  const whole: [least: bigint, most: bigint][] = [];
  for (const [least, most] of parts) {
    const last = whole.at(-1);
    if (last?.[1] === least - 1n) last[1] = most;
    else whole.push([least, most]);
  }
  return new Intervals(whole);
}

/** NSO has its own copy of the IETF types, so their patterns are compared by typedef name and not by text. */
export function patternName({ root, parent, argument }: Statement): string {
  const typedef = parent?.parent;
  return typedef && TYPE_MODULES.includes(root.argument) ? `of ${typedef.argument}` : `'${argument}'`;
}
