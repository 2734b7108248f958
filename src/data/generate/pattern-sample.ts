import { getOrCreate } from '../../common/collections.js';
import { compilePattern } from '../../yang/types/pattern.js';
import type { Random } from './random.js';

const TOKEN = /[(|)]|[?*+]|\{\d+(?:,\d*)?\}|\\[pP]\{[^}]*\}|\\.|\[(?:\\.|\[(?:\\.|[^\]])*\]|[^\]])*\]|./gsu;
const PLAIN = Array.from('abcdefghijklmnopqrstuvwxyz0123456789');
const OTHER = Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index));
const LONGEST = 4096;

const alphabets = new Map<string, readonly string[]>();

/** A text that the XSD pattern is likely to match. Only the type can say whether it does. */
export function samplePattern(pattern: string, random: Random): string {
  const tokens = pattern.match(TOKEN) ?? [];
  const alternatives = (): (() => string) => {
    const branches = [sequence()];
    while (tokens[0] === '|' && tokens.shift()) branches.push(sequence());
    return () => random.pick(branches)();
  };
  const sequence = (): (() => string) => {
    const pieces: (() => string)[] = [];
    while (tokens[0] !== undefined && tokens[0] !== '|' && tokens[0] !== ')') {
      pieces.push(quantified(atom(tokens.shift() ?? '')));
    }
    return () => pieces.map((piece) => piece()).join('');
  };
  const atom = (token: string): (() => string) => {
    if (token !== '(') return () => random.pick(alphabetOf(token));
    const group = alternatives();
    tokens.shift();
    return group;
  };
  const quantified = (piece: () => string): (() => string) => {
    const written = tokens[0]?.replace(/^\?$/, '{0,1}').replace(/^\*$/, '{0,}').replace(/^\+$/, '{1,}');
    const [, least, comma, most] = /^\{(\d+)(,?)(\d*)\}$/.exec(written ?? '') ?? [];
    if (least === undefined) return piece;
    tokens.shift();
    const spread = comma ? Math.min(6, (most ? Number(most) : Infinity) - Number(least)) : 0;
    return () => {
      let text = '';
      for (
        let left = Math.min(LONGEST, Number(least) + random.below(spread + 1));
        left > 0 && text.length < LONGEST;
        left--
      ) {
        text += piece();
      }
      return text;
    };
  };
  return alternatives()();
}

/** Letters and digits where the atom allows them, since those are what people type. */
function alphabetOf(atom: string): readonly string[] {
  return getOrCreate(alphabets, atom, () => {
    const matches = compilePattern(atom) ?? ((): boolean => false);
    return (
      [PLAIN, OTHER].map((characters) => characters.filter(matches)).find(({ length }) => length > 0) ?? [
        atom.slice(-1),
      ]
    );
  });
}
