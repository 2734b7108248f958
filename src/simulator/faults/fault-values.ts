import { numberParameter, wordParameter } from '../../data/named-parameters.js';
import { ERROR_TAGS, type ErrorTag } from '../../data/rpc-error.js';

type Given = ReadonlyMap<string, string>;

const LONGEST_DELAY = 86_400_000;

/** Reads each parameter of a fault whose valid values are the same on every device, so a drill can be checked without one. */
export const FAULT_VALUES = {
  count: (given: Given): number | undefined => numberParameter(given, 'count', 1, 1e9),
  ms: (given: Given): number | undefined => numberParameter(given, 'ms', 0, LONGEST_DELAY),
  tag: (given: Given): ErrorTag | undefined => wordParameter(given, 'tag', ERROR_TAGS),
  when: (given: Given): 'before' | 'after' | undefined => wordParameter(given, 'when', ['before', 'after']),
};
