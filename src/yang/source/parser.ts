import { getOrCreate } from '../../common/collections.js';
import { limits, pastLimit } from '../../common/limits.js';
import { quote } from '../../common/wording.js';
import { GRAMMAR } from './grammar.js';
import { IDENTIFIER, Statement, YangError } from './statement.js';

const KEYWORD = new RegExp(`^(?:${IDENTIFIER}:)?${IDENTIFIER}$`);
const BLANKS = /[ \t\n]*/y;
const COMMENT = /\/\/[^\n]*|\/\*[^]*?\*\//y;
const UNQUOTED = /(?:[^ \t\n;{}/]+|\/(?![/*]))+/y;
const SINGLE_QUOTED = /'[^']*'/y;
const DOUBLE_QUOTED = /"[^"\\]*(?:\\[^][^"\\]*)*"/y;
// eslint-disable-next-line no-control-regex -- RFC 7950 section 6 excludes these
const ILLEGAL_CHARACTER = /[\x00-\x08\x0b\x0c\x0e-\x1f\p{Noncharacter_Code_Point}]/u;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', '"': '"', '\\': '\\' };

/**
 * Turns the text of a module, with LF line ends, into statements (RFC 7950 section 6). `onHarmless` gets the
 * errors that leave no doubt about what is meant. Without it they are thrown, like any other.
 */
export function parseYang(text: string, file: string, onHarmless?: (error: YangError) => void): Statement {
  return new Parser(text, file, onHarmless).parse();
}

/** XML cannot carry the characters that YANG forbids, so `get-schema` needs them replaced. */
export function withLegalCharacters(text: string): string {
  return text.replace(new RegExp(ILLEGAL_CHARACTER, 'gu'), ' ');
}

function expandTabs(text: string): string {
  return text.replaceAll('\t', ' '.repeat(8));
}

const lineBreaks = new Map<number, RegExp>();

/** A line end, with the blanks before it and at most `width` spaces after it, unless that line is blank. */
function lineBreakOf(width: number): RegExp {
  const source = (): string => String.raw`(?:(?<![ \t])[ \t]+)?\n(?: +(?=\n)| {0,${width}})`;
  return getOrCreate(lineBreaks, width, () => new RegExp(source(), 'g'));
}

class Parser {
  private offset = 0;
  private linesBefore = 0;
  /** The offset of the first line end that `linesBefore` does not count. */
  private nextLineEnd = -1;
  /** One string for each keyword, which saves memory and compares at once. */
  private readonly keywords = new Map([...GRAMMAR.keys()].map((keyword) => [keyword, keyword]));
  /** The substatements of all open statements. Each takes a slice, which has no spare room as a grown array has. */
  private readonly pending: Statement[] = [];
  /** An error in YANG 1.1 only. It is held back because the version is known only once the module is parsed. */
  private yang11Error: YangError | undefined;

  constructor(
    private text: string,
    private readonly file: string,
    private readonly onHarmless = (error: YangError): void => {
      throw error;
    },
  ) {}

  parse(): Statement {
    const illegal = ILLEGAL_CHARACTER.exec(this.text);
    if (illegal) {
      const line = this.text.slice(0, illegal.index).split('\n').length;
      const problem = `the character ${quote(illegal[0])} is not allowed in YANG`;
      this.onHarmless(new YangError(problem, { file: this.file, line }));
      this.text = withLegalCharacters(this.text);
    }
    this.skipSeparators();
    if (!/^(?:sub)?module\b/.test(this.text.slice(this.offset, this.offset + 10))) {
      throw this.unexpected('"module" or "submodule"');
    }
    const root = this.statement(undefined, 0);
    if (this.offset < this.text.length) throw this.unexpected('the end of the file');
    if (this.yang11Error && root.isYang11) this.onHarmless(this.yang11Error);
    return root;
  }

  private statement(parent: Statement | undefined, nesting: number): Statement {
    if (nesting > limits.nesting) {
      throw this.error(pastLimit('nesting', 'statements are nested more than %s deep'));
    }
    const { line } = this;
    const keyword = this.keyword();
    const argument = this.argument();
    const statement = new Statement(keyword, argument ?? '', argument !== undefined, parent, this.file, line);
    if (this.accept(';')) return statement;
    if (!this.accept('{')) {
      throw this.unexpected(`";" or "{" to end the ${keyword} statement of line ${line}`);
    }
    const first = this.pending.length;
    while (!this.accept('}')) {
      if (this.offset === this.text.length) statement.fail(`the "{" of this ${keyword} is never closed`);
      this.pending.push(this.statement(statement, nesting + 1));
    }
    statement.children = this.pending.splice(first);
    return statement;
  }

  private keyword(): string {
    const word = this.take(UNQUOTED);
    if (word === undefined) throw this.unexpected('a keyword');
    const known = this.keywords.get(word);
    if (known === undefined) {
      if (!KEYWORD.test(word)) throw this.error(`${quote(word)} is not a keyword`);
      this.keywords.set(word, word);
    }
    this.skipSeparators();
    return known ?? word;
  }

  private argument(): string | undefined {
    let value = this.quoted();
    if (value === undefined) return this.unquoted();
    while (this.accept('+')) {
      const next = this.quoted();
      if (next === undefined) throw this.unexpected('a quoted string after "+"');
      value += next;
    }
    return value;
  }

  private unquoted(): string | undefined {
    const value = this.take(UNQUOTED);
    if (value && /['"]|\*\//.test(value)) {
      if (value.includes('*/')) throw this.error('a string that holds "*/" must be quoted');
      this.yang11Error ??= this.error('an unquoted string cannot hold a quote');
    }
    this.skipSeparators();
    return value;
  }

  private quoted(): string | undefined {
    const mark = this.text[this.offset];
    if (mark !== '"' && mark !== "'") return undefined;
    const { offset } = this;
    if (!this.skip(mark === '"' ? DOUBLE_QUOTED : SINGLE_QUOTED)) {
      throw this.error('this string is never closed');
    }
    const body = this.text.slice(offset + 1, this.offset - 1);
    const value = mark === '"' ? this.unescape(this.dedent(body, offset)) : body;
    this.skipSeparators();
    return value;
  }

  /** RFC 7950 section 6.1.3: later lines lose their indentation, up to the column of the opening quote. */
  private dedent(body: string, quoteOffset: number): string {
    if (!body.includes('\n')) return body;
    const lineStart = this.text.lastIndexOf('\n', quoteOffset) + 1;
    const width = expandTabs(this.text.slice(lineStart, quoteOffset + 1)).length;
    const indented = body.includes('\t') ? body.replace(/\n[ \t]+/g, expandTabs) : body;
    return indented.replace(lineBreakOf(width), '\n');
  }

  private unescape(body: string): string {
    if (!body.includes('\\')) return body;
    return body.replace(/\\([^])/g, (escape, character: string) => {
      const replacement = ESCAPES[character];
      if (replacement === undefined) {
        this.yang11Error ??= this.error(`${escape.trim()} is not an escape of YANG 1.1; use single quotes`);
      }
      return replacement ?? escape;
    });
  }

  private skipSeparators(): void {
    do this.skip(BLANKS);
    while (this.text[this.offset] === '/' && this.skipComment());
  }

  private skipComment(): boolean {
    if (this.skip(COMMENT)) return true;
    if (this.text.startsWith('/*', this.offset)) throw this.error('this comment is never closed');
    return false;
  }

  private accept(character: string): boolean {
    if (this.text[this.offset] !== character) return false;
    this.offset++;
    this.skipSeparators();
    return true;
  }

  private take(pattern: RegExp): string | undefined {
    const { offset } = this;
    return this.skip(pattern) ? this.text.slice(offset, this.offset) : undefined;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    const matches = pattern.test(this.text);
    if (matches) this.offset = pattern.lastIndex;
    return matches;
  }

  private get line(): number {
    while (this.nextLineEnd < this.offset) {
      if (this.nextLineEnd >= 0) this.linesBefore++;
      const found = this.text.indexOf('\n', this.nextLineEnd + 1);
      this.nextLineEnd = found < 0 ? this.text.length : found;
    }
    return this.linesBefore + 1;
  }

  private unexpected(expected: string): YangError {
    const found = /^\S+/.exec(this.text.slice(this.offset, this.offset + 40))?.[0];
    return this.error(`expected ${expected}, found ${found ? quote(found) : 'the end of the file'}`);
  }

  private error(message: string): YangError {
    return new YangError(message, { file: this.file, line: this.line });
  }
}
