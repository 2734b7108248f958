import type { Term } from './pattern-syntax.js';

/** The longest text that is matched with a RegExp. Most addresses, names and ids fit. */
export const SHORT_TEXT = 64;
const MOST_WAYS = 100_000;

/** A RegExp for the pattern, if no short text can make it backtrack much. It starts faster than the automaton. */
export function safeRegExp(term: Term): RegExp | undefined {
  const source = waysThrough(term) <= MOST_WAYS ? sourceOf(term) : undefined;
  return source === undefined || source.length > 2000 ? undefined : new RegExp(`^${source}$`, 'u');
}

/** An upper bound on the paths that a backtracking matcher can try on a short text. */
function waysThrough(term: Term): number {
  switch (term.kind) {
    case 'set':
      return 1;
    case 'choice':
      return term.terms.reduce((ways, branch) => ways + waysThrough(branch), 0);
    case 'sequence':
      return term.terms.reduce((ways, part) => ways * waysThrough(part), 1);
    case 'repeat': {
      // Each repetition consumes a character, so the length of the text bounds their number.
      const most = Math.min(term.most, SHORT_TEXT + 1);
      return (most - Math.min(term.least, most) + 1) * waysThrough(term.body) ** most;
    }
  }
}

function sourceOf(term: Term): string | undefined {
  if (term.kind === 'set') return term.source;
  const parts = (term.kind === 'repeat' ? [term.body] : term.terms).map(sourceOf);
  if (parts.includes(undefined)) return undefined;
  const group = `(?:${parts.join(term.kind === 'choice' ? '|' : '')})`;
  if (term.kind !== 'repeat') return group;
  const bound = (count: number): number => Math.min(count, SHORT_TEXT + 1);
  return `${group}{${bound(term.least)},${term.most > SHORT_TEXT ? '' : term.most}}`;
}
