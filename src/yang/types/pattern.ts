import { automatonOf, type Matcher } from './pattern-automaton.js';
import { safeRegExp, SHORT_TEXT } from './pattern-regexp.js';
import { parsePattern } from './pattern-syntax.js';

export type { Matcher };

/**
 * Compiles an XML Schema regular expression (RFC 7950 section 9.4.5). Returns undefined if it is invalid. A
 * JavaScript RegExp can backtrack for an exponential time, so it is used only for safe patterns and short
 * texts, and an automaton matches the rest. `countsAll` always uses the automaton, whose steps count against
 * the limits.
 */
export function compilePattern(pattern: string, { countsAll = false } = {}): Matcher | undefined {
  const term = parsePattern(pattern);
  if (!term) return undefined;
  const automaton = automatonOf(term);
  if (countsAll) return automaton;
  // Made on first use, since most patterns of a vendor's modules never meet a value.
  let regExp: RegExp | 'unsafe' | undefined;
  return (text) => {
    regExp ??= safeRegExp(term) ?? 'unsafe';
    return regExp !== 'unsafe' && text.length <= SHORT_TEXT ? regExp.test(text) : automaton(text);
  };
}
