import { UserError } from '../common/errors.js';
import { quote } from '../common/wording.js';

export class XPathError extends UserError {}

export interface Token {
  readonly kind: 'number' | 'literal' | 'name' | 'operator' | 'punctuation' | 'end';
  readonly text: string;
}

const NCNAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_.\-·]*`;
const TOKEN = new RegExp(
  [
    String.raw`(?<number>\d+(?:\.\d*)?|\.\d+)`,
    String.raw`(?<literal>"[^"]*"|'[^']*')`,
    String.raw`(?<name>${NCNAME}(?::(?:${NCNAME}|\*))?|\*)`,
    String.raw`(?<operator>//|!=|<=|>=|[/|+\-=<>])`,
    String.raw`(?<punctuation>::|\.\.|[()\[\].@,$])`,
    String.raw`[ \t\r\n]+`,
  ].join('|'),
  'uy',
);
const KINDS = ['number', 'literal', 'name', 'operator', 'punctuation'] as const;
const BEFORE_OPERAND = new Set(['@', '::', '(', '[', ',', '$']);
const MAX_TOKENS = 4000;
const MAX_LENGTH = 1_000_000;

export function tokenize(source: string): Token[] {
  if (source.length > MAX_LENGTH) throw new XPathError(`it has more than ${MAX_LENGTH} characters`);
  const tokens: Token[] = [];
  for (let offset = 0; offset < source.length; offset = TOKEN.lastIndex) {
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(source);
    if (!match) throw new XPathError(`cannot read ${quote(source.slice(offset))}`);
    const kind = KINDS.find((candidate) => match.groups?.[candidate] !== undefined);
    if (kind) {
      tokens.push({
        kind: kind === 'name' && endsOperand(tokens.at(-1)) ? 'operator' : kind,
        text: match[0],
      });
    }
    if (tokens.length > MAX_TOKENS) throw new XPathError(`it has more than ${MAX_TOKENS} tokens`);
  }
  return tokens;
}

/** XPath 1.0 section 3.7: after an operand, `*` and a name can only be operators. */
function endsOperand(previous: Token | undefined): boolean {
  return previous !== undefined && previous.kind !== 'operator' && !BEFORE_OPERAND.has(previous.text);
}
