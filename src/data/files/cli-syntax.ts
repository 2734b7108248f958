import { limits, pastLimit } from '../../common/limits.js';
import { RpcError } from '../rpc-error.js';
import { isAroundData } from './pasted-text.js';

/** The three ways in which NSO's CLI shows a configuration. */
export type CliStyle = 'braces' | 'set' | 'c-style';

export interface Word {
  readonly text: string;
  readonly isQuoted: boolean;
}

/** Names, keys and values along a path, and the statements that go on from the end of that path. */
export interface CliStatement {
  readonly words: Word[];
  readonly children: CliStatement[];
  readonly line: number;
  /** NSO keeps the node at the end of the path, but does not send it to the device. */
  isInactive: boolean;
}

interface Token extends Word {
  readonly kind: 'word' | 'mark' | 'line-end' | 'inactive';
  readonly line: number;
  readonly column: number;
}

const QUOTED = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*"`;
const tokenPattern = (marks: string): RegExp =>
  new RegExp(
    String.raw`(?<space>[^\S\n]+|\\\n)|(?<comment>/\*[^]*?\*/)|(?<quoted>${QUOTED})|(?<mark>[\n${marks}])|(?!/\*)[^\s"${marks}]+`,
    'y',
  );
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\' };
/** Commands that may stand between `set` commands, and change no data. */
const NO_DATA = ['annotate', 'commit', 'config', 'configure', 'exit', 'tag', 'top'];

function fail(message: string, line: number): never {
  throw new RpcError('malformed-message', message, { line });
}

/** Reads the text without a schema, so the words are not yet told apart. */
export function parseCli(text: string): { style: CliStyle; statements: CliStatement[] } {
  const style = styleOf(text);
  if (style === 'braces') return { style, statements: byBraces(tokensOf(text, '{};')) };
  const lines = linesOf(tokensOf(text, ''));
  return { style, statements: style === 'set' ? setCommands(lines) : byIndent(lines) };
}

function styleOf(text: string): CliStyle {
  let lineCount = 0;
  let isLineStart = true;
  for (const { kind, text: word } of tokensOf(text, '{};')) {
    if (kind === 'mark') return 'braces';
    if (kind === 'word' && isLineStart && ['set', 'delete'].includes(word)) return 'set';
    // Two lines, since `configure` may come first, or a brace may have a line of its own.
    if (kind === 'line-end' && !isLineStart && ++lineCount === 2) break;
    isLineStart = kind === 'line-end';
  }
  return 'c-style';
}

function* tokensOf(text: string, marks: string): Generator<Token> {
  const pattern = tokenPattern(marks);
  let [line, lineStart] = [1, 0];
  for (let at = 0; at < text.length;) {
    if (at === lineStart) {
      const end = text.indexOf('\n', at);
      const whole = text.slice(at, end < 0 ? undefined : end);
      if (/^\s*[#!]/.test(whole) || isAroundData(whole)) at += whole.length;
      if (at === text.length) return;
    }
    pattern.lastIndex = at;
    const { 0: raw, groups: { space, comment, quoted, mark } = {} } =
      pattern.exec(text) ?? fail(`a ${text[at] === '"' ? 'quote' : 'comment'} is not closed`, line);
    const place = { line, column: at - lineStart, isQuoted: quoted !== undefined };
    if (mark) yield { ...place, kind: mark === '\n' ? 'line-end' : 'mark', text: mark };
    else if (quoted) yield { ...place, kind: 'word', text: unquote(quoted) };
    else if (raw === 'inactive:' || comment === '/* Inactive */') {
      yield { ...place, kind: 'inactive', text: raw };
    } else if (!space && !comment) yield { ...place, kind: 'word', text: raw };
    at += raw.length;
    if (raw.includes('\n')) line += raw.split('\n').length - 1;
    if (raw === '\n') lineStart = at;
  }
}

/** As in NSO, a backslash stays where it escapes nothing. */
function unquote(quoted: string): string {
  return quoted
    .slice(1, -1)
    .replace(/\\(?:u([\da-f]{4})|(.))/g, (whole: string, code?: string, letter?: string) =>
      code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[letter ?? ''] ?? whole),
    );
}

function byBraces(tokens: Iterable<Token>): CliStatement[] {
  const top: CliStatement[] = [];
  const open: CliStatement[] = [];
  let current: CliStatement | undefined;
  let lastLine = 0;
  const failUnended = (): never => fail('a ";" is missing at the end of this line', lastLine);
  for (const token of tokens) {
    const { kind, text, line } = token;
    if (kind === 'line-end') continue;
    if (kind !== 'mark') {
      if (!current && /^(?:[+-]|delete:|replace:)$/.test(text)) {
        fail('this is a diff or a rollback file, not a configuration', line);
      }
      current ??= { words: [], children: [], line, isInactive: false };
      if (kind === 'inactive') current.isInactive = true;
      else current.words.push(token);
      lastLine = line;
    } else if (text === '}') {
      if (current) failUnended();
      if (!open.pop()) fail('this "}" closes nothing', line);
    } else {
      if (!current?.words.length) fail(`a name is missing before "${text}"`, line);
      (open.at(-1)?.children ?? top).push(current);
      if (text === '{' && open.push(current) > limits.nesting) {
        fail(pastLimit('nesting', 'braces are nested more than %s deep'), line);
      }
      current = undefined;
    }
  }
  if (current) failUnended();
  const unclosed = open.at(-1);
  return unclosed ? fail('this "{" is not closed', unclosed.line) : top;
}

type Line = CliStatement & { readonly indent: number };

function* linesOf(tokens: Iterable<Token>): Generator<Line> {
  let current: Line | undefined;
  let isInactive = false;
  for (const token of tokens) {
    if (token.kind === 'inactive') isInactive = true;
    else if (token.kind === 'word') {
      current ??= { words: [], children: [], line: token.line, indent: token.column, isInactive };
      current.words.push(token);
      isInactive = false;
    } else if (current) {
      yield current;
      current = undefined;
    }
  }
  if (current) yield current;
}

function setCommands(lines: Iterable<Line>): CliStatement[] {
  return [...lines].flatMap(({ words: [first, ...words], line }) => {
    const command = first?.text ?? '';
    if (NO_DATA.includes(command)) return [];
    if (command !== 'set' && command !== 'deactivate') {
      fail('this is not a set command; only XML with operation attributes can delete or replace', line);
    }
    return { words, children: [], line, isInactive: command === 'deactivate' };
  });
}

function byIndent(lines: Iterable<Line>): CliStatement[] {
  const top: CliStatement[] = [];
  const open: Line[] = [];
  for (const line of lines) {
    if (line.words.length === 1 && line.words[0]?.text === 'exit') continue;
    while ((open.at(-1)?.indent ?? -1) >= line.indent) open.pop();
    (open.at(-1)?.children ?? top).push(line);
    open.push(line);
  }
  return top;
}
