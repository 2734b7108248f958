import { createScanner, type JSONScanner } from 'jsonc-parser';
import { quote } from '../../common/wording.js';
import { RpcError } from '../rpc-error.js';

/** The scanner's `ScanError`, by its number. */
const SCAN_ERRORS = [
  undefined,
  'invalid comment token',
  'unexpected end of string',
  'unexpected end of number',
  'invalid unicode',
  'invalid escape character',
  'invalid character',
];

/** The tokens of a JSON text (RFC 8259 section 2), one at a time. */
export class JsonTokens {
  /** What kind of scalar the current token is. Undefined for punctuation, and at the end. */
  kind: 'string' | 'literal' | 'null' | undefined;
  private readonly scanner: JSONScanner;
  /** The first character of the current token. */
  private first = '';

  constructor(private readonly text: string) {
    this.scanner = createScanner(text, false);
    this.advance();
  }

  get line(): number {
    return this.scanner.getTokenStartLine() + 1;
  }

  get isAtEnd(): boolean {
    return this.first === '';
  }

  /** Gives the text of a scalar, and moves on. */
  take(): string {
    const value = this.scanner.getTokenValue();
    this.advance();
    return value;
  }

  /** Moves on if the current token is this punctuation. */
  accept(mark: string): boolean {
    if (this.first !== mark) return false;
    this.advance();
    return true;
  }

  fail(problem: string): never {
    const { scanner, text, line } = this;
    const offset = scanner.getTokenOffset();
    const token = text.slice(offset, offset + scanner.getTokenLength());
    // What may be a value may be a secret, so only its place is given.
    const mayBeValue = /[^{}[\]:,]/.test(token) && !/^\{?$/.test(text.slice(0, offset).trimEnd().slice(-1));
    const found = mayBeValue ? '' : `${token === '' ? 'the end' : quote(token)}, `;
    const place = `${found}column ${scanner.getTokenStartCharacter() + 1}`;
    throw new RpcError('malformed-message', `not valid JSON: ${problem} at ${place}`, { line });
  }

  private advance(): void {
    const { scanner } = this;
    do {
      scanner.scan();
      this.first = this.text.charAt(scanner.getTokenOffset());
    } while (this.first === ' ' || this.first === '\n' || this.first === '\t' || this.first === '\r');
    const problem = SCAN_ERRORS[scanner.getTokenError()];
    if (problem) this.fail(problem);
    this.kind = '{}[]:,'.includes(this.first) ? undefined : this.scalarKind();
  }

  private scalarKind(): NonNullable<JsonTokens['kind']> {
    if (this.first === '"') return 'string';
    const word = this.scanner.getTokenValue();
    if (word === 'null') return 'null';
    if (/^(?:-?\d|true$|false$)/.test(word)) return 'literal';
    return this.fail(/^\/[/*]/.test(word) ? 'invalid comment token' : 'invalid symbol');
  }
}
