import { createRequire } from 'node:module';

export type Matcher = (text: string) => boolean;

/**
 * Compiles an XML Schema regular expression (RFC 7950 section 9.4.5), or gives undefined if it is none.
 * A RegExp is two hundred times faster than the reference engine, which gets what has no safe translation.
 */
export function compilePattern(pattern: string): Matcher | undefined {
  const translated = translatePattern(pattern);
  if (translated) return (text) => translated.test(text);
  const reference = createRequire(import.meta.url)('xspattern') as { compile(pattern: string): Matcher };
  try {
    return reference.compile(pattern);
  } catch {
    return undefined;
  }
}

const CATEGORY = 'L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfo]';
const SINGLE_ESCAPE = String.raw`\\[nrt\\|.?*+(){}\-\[\]^]`;
const CLASS_ESCAPE = String.raw`\\[dDsSwW]|\\[pP]\{(?:${CATEGORY})\}`;
const CLASS_CHARACTER = String.raw`${SINGLE_ESCAPE}|[^\\\[\]\-]`;
const CLASS_ITEM = new RegExp(
  `(${CLASS_ESCAPE})|(${CLASS_CHARACTER})(?:-(${CLASS_CHARACTER}))?|^-|-$`,
  'guy',
);
const TOKEN = new RegExp(
  [
    String.raw`(?<structure>[(|)])`,
    String.raw`(?<quantifier>[?*+]|\{\d+(?:,\d*)?\})`,
    String.raw`(?<set>\.|${CLASS_ESCAPE})`,
    String.raw`\[(?<negation>\^?)(?<items>(?:\\.|[^\\\[\]])+)\]`,
    String.raw`(?<character>${SINGLE_ESCAPE}|[^\\\[\]{}])`,
  ].join('|'),
  'guy',
);
const SETS: Readonly<Record<string, string>> = {
  '.': String.raw`[^\n\r]`,
  '\\d': String.raw`\p{Nd}`,
  '\\D': String.raw`\P{Nd}`,
  '\\s': String.raw`[ \t\n\r]`,
  '\\S': String.raw`[^ \t\n\r]`,
  '\\w': String.raw`[\p{L}\p{M}\p{N}\p{S}]`,
  '\\W': String.raw`[\p{P}\p{Z}\p{C}]`,
};

/** Leaves out Unicode blocks, `\i`, `\c`, class subtraction, and whatever is malformed. */
export function translatePattern(pattern: string): RegExp | undefined {
  let source = '';
  let read = 0;
  let followsAtom = false;
  for (const match of pattern.matchAll(TOKEN)) {
    const { structure, quantifier, set, negation = '', items, character = '' } = match.groups ?? {};
    let piece: string | undefined;
    if (structure) piece = structure === '(' ? '(?:' : structure;
    else if (quantifier) piece = followsAtom ? quantifier : undefined;
    else if (set) piece = SETS[set] ?? set;
    else piece = items ? translateClass(negation, items) : codePoint(character);
    if (piece === undefined) return undefined;
    followsAtom = !quantifier && structure !== '(' && structure !== '|';
    source += piece;
    read += match[0].length;
  }
  try {
    // Compiled on its own first, or a stray ")" could pair with the group around it.
    return read === pattern.length ? new RegExp(`^(?:${new RegExp(source, 'u').source})$`, 'u') : undefined;
  } catch {
    return undefined;
  }
}

function translateClass(negation: string, items: string): string | undefined {
  if (items === '^' && !negation) return undefined;
  let source = '';
  let read = 0;
  for (const [item, set, first = '-', last] of items.matchAll(CLASS_ITEM)) {
    if (set === '\\S') return undefined;
    if (set) source += (SETS[set] ?? set).replace(/^\[|\]$/g, '');
    else source += codePoint(first) + (last === undefined ? '' : `-${codePoint(last)}`);
    read += item.length;
  }
  return read === items.length ? `[${negation}${source}]` : undefined;
}

function codePoint(character: string): string {
  if (/^(?:\\[nrt]|\w)$/.test(character)) return character;
  return `\\u{${character.codePointAt(character.startsWith('\\') ? 1 : 0)?.toString(16)}}`;
}
