import { createRequire } from 'node:module';
import { limits } from '../../common/limits.js';

type CharacterTest = (character: string) => boolean;

/** A part of a regular expression. It is nullable if it matches the empty text. */
export type Term = { readonly id: number; readonly isNullable: boolean } & (
  | { readonly kind: 'set'; readonly has: CharacterTest; readonly source: string | undefined }
  | {
      readonly kind: 'sequence';
      readonly terms: readonly Term[];
      /** The number of terms up to and including the last one that is not nullable. */
      readonly needed: number;
    }
  | { readonly kind: 'choice'; readonly terms: readonly Term[] }
  | { readonly kind: 'repeat'; readonly body: Term; readonly least: number; readonly most: number }
);

const CATEGORY = 'L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfo]';
const SINGLE_ESCAPE = String.raw`\\[nrt\\|.?*+(){}\-\[\]^]`;
const CLASS_ESCAPE = String.raw`\\[dDsSwW]|\\[pP]\{(?:${CATEGORY})\}`;
const CLASS_CHARACTER = String.raw`${SINGLE_ESCAPE}|[^\\\[\]\-]`;
const CLASS_ITEM = new RegExp(
  `(${CLASS_ESCAPE})|(${CLASS_CHARACTER})(?:-(${CLASS_CHARACTER}))?|^-|-$`,
  'guy',
);
const CLASS_ITEMS = String.raw`(?:\\.|[^\\\[\]])+`;
const PLAIN_SET = new RegExp(String.raw`^(?:(\.|${CLASS_ESCAPE})|\[(\^?)(${CLASS_ITEMS})\])$`, 'u');
const ESCAPED_CHARACTER = new RegExp(`^${SINGLE_ESCAPE}$`);
const TOKEN = new RegExp(
  [
    String.raw`(?<structure>[(|)])`,
    String.raw`(?<quantifier>[?*+]|\{\d+(?:,\d*)?\})`,
    // Class subtraction may nest eight deep. Real patterns need less, and xspattern is slow to parse more.
    String.raw`(?:\[${CLASS_ITEMS}){1,8}\]+|\\[pP]\{[\w\-]*\}|\\.|[^\\\[\]{}]`,
  ].join('|'),
  'guy',
);
const QUANTIFIERS: Readonly<Record<string, string>> = { '?': '{0,1}', '*': '{0,}', '+': '{1,}' };
const SETS: Readonly<Record<string, string>> = {
  '.': String.raw`[^\n\r]`,
  '\\d': String.raw`\p{Nd}`,
  '\\D': String.raw`\P{Nd}`,
  '\\s': String.raw`[ \t\n\r]`,
  '\\S': String.raw`[^ \t\n\r]`,
  '\\w': String.raw`[\p{L}\p{M}\p{N}\p{S}]`,
  '\\W': String.raw`[\p{P}\p{Z}\p{C}]`,
};
const LONGEST_PATTERN = 100_000;

let lastId = 0;

/** Parses an XML Schema regular expression. Returns undefined if it is invalid or too large. */
export function parsePattern(pattern: string): Term | undefined {
  if (pattern.length > LONGEST_PATTERN) return undefined;
  const outer: { branches: Term[]; pieces: Term[] }[] = [];
  let group: (typeof outer)[number] = { branches: [], pieces: [] };
  const closed = (): Term => choice([...group.branches, sequence(group.pieces)]);
  let read = 0;
  let followsAtom = false;
  for (const { 0: token, groups: { structure, quantifier } = {} } of pattern.matchAll(TOKEN)) {
    read += token.length;
    if (structure === '(') {
      if (outer.push(group) > limits.nesting) return undefined;
      group = { branches: [], pieces: [] };
    } else if (structure === '|') {
      group.branches.push(sequence(group.pieces.splice(0)));
    } else {
      const body = quantifier && followsAtom ? group.pieces.pop() : undefined;
      const piece = structure ? closed() : quantifier ? body && repeat(body, quantifier) : set(token);
      const holder = structure ? outer.pop() : group;
      if (!piece || !holder) return undefined;
      (group = holder).pieces.push(piece);
    }
    followsAtom = !quantifier && structure !== '(' && structure !== '|';
  }
  return read === pattern.length && outer.length === 0 ? closed() : undefined;
}

function sequence(terms: readonly Term[]): Term {
  const needed = terms.findLastIndex((term) => !term.isNullable) + 1;
  return only(terms) ?? { id: ++lastId, isNullable: needed === 0, kind: 'sequence', terms, needed };
}

function choice(terms: readonly Term[]): Term {
  const isNullable = terms.some((term) => term.isNullable);
  return only(terms) ?? { id: ++lastId, isNullable, kind: 'choice', terms };
}

function only(terms: readonly Term[]): Term | undefined {
  return terms.length === 1 ? terms[0] : undefined;
}

function repeat(body: Term, quantifier: string): Term | undefined {
  const [from = '', to = from] = (QUANTIFIERS[quantifier] ?? quantifier).slice(1, -1).split(',');
  const most = to === '' ? Infinity : Number(to);
  if (most < Number(from)) return undefined;
  // If the body can match the empty text, empty repetitions satisfy any lower bound.
  const least = body.isNullable ? 0 : Number(from);
  return { id: ++lastId, isNullable: least === 0, kind: 'repeat', body, least, most };
}

function set(atom: string): Term | undefined {
  try {
    const source = translate(atom);
    return { id: ++lastId, isNullable: false, kind: 'set', has: testFor(atom, source), source };
  } catch {
    return undefined;
  }
}

/** Unicode blocks, `\i`, `\c` and class subtraction are left to xspattern, which throws if they are malformed. */
function testFor(atom: string, source: string | undefined): CharacterTest {
  if (isLiteral(atom)) return (character) => character === atom;
  if (source === undefined) {
    const reference = createRequire(import.meta.url)('xspattern') as { compile(atom: string): CharacterTest };
    return reference.compile(atom);
  }
  const translated = new RegExp(source, 'u');
  return (character) => translated.test(character);
}

function isLiteral(atom: string): boolean {
  return !/^[.\\[]/.test(atom);
}

function translate(atom: string): string | undefined {
  if (isLiteral(atom) || ESCAPED_CHARACTER.test(atom)) return codePoint(atom);
  const [, name, negation = '', items] = PLAIN_SET.exec(atom) ?? [];
  if (name) return SETS[name] ?? name;
  return items === undefined ? undefined : translateClass(negation, items);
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
