import type { Term } from './pattern-syntax.js';

/** Addresses, names and ids are no longer than this. */
export const SHORT_TEXT = 64;
const MOST_WAYS = 100_000;

/** A RegExp for a pattern, if no short text can make it backtrack far. It is quicker off the mark. */
export function safeRegExp(term: Term): RegExp | undefined {
  const source = waysThrough(term) <= MOST_WAYS ? sourceOf(term) : undefined;
  return source === undefined || source.length > 2000 ? undefined : new RegExp(`^${source}$`, 'u');
}

/** At most how many ways a backtracking matcher can try on a short text. */
function waysThrough(term: Term): number {
  switch (term.kind) {
    case 'set':
      return 1;
    case 'choice':
      return term.terms.reduce((ways, branch) => ways + waysThrough(branch), 0);
    case 'sequence':
      return term.terms.reduce((ways, part) => ways * waysThrough(part), 1);
    case 'repeat': {
      // Each round takes a character, so the text bounds their number.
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
