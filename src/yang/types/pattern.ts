import { automatonOf, type Matcher } from './pattern-automaton.js';
import { safeRegExp, SHORT_TEXT } from './pattern-regexp.js';
import { parsePattern } from './pattern-syntax.js';

export type { Matcher };

/**
 * Compiles an XML Schema regular expression (RFC 7950 section 9.4.5), or gives undefined if it is none.
 * A RegExp can take years over 50 characters, so it gets only the patterns and texts on which it cannot.
 * With `countsAll` it gets none, for its work cannot be counted.
 */
export function compilePattern(pattern: string, { countsAll = false } = {}): Matcher | undefined {
  const term = parsePattern(pattern);
  if (!term) return undefined;
  const automaton = automatonOf(term);
  const regExp = countsAll ? undefined : safeRegExp(term);
  return regExp ? (text) => (text.length <= SHORT_TEXT ? regExp.test(text) : automaton(text)) : automaton;
}
