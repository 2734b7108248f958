import { limits, pastLimit } from '../../common/limits.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { RpcError } from '../rpc-error.js';

const PIECE_LENGTH = 16_384;

/**
 * Measures JSON piece by piece, and refuses a text that would take too much memory to parse. The parser allocates
 * for each escape and for each character in a run of spaces, so those count as values too.
 */
export class JsonMeter {
  private values = 0;
  private blanks = 0;
  private depth = 0;
  private line = 1;
  private isInString = false;
  private isEscaped = false;

  /** @throws RpcError once the text is past the limit `json-values` or `nesting`. */
  read(text: string): void {
    const most = limits['json-values'];
    for (let index = 0; index < text.length; index++) {
      const character = text[index];
      if (this.isEscaped) this.isEscaped = false;
      else if (character === '"') this.isInString = !this.isInString;
      else if (character === '\\') {
        this.isEscaped = true;
        this.values++;
      } else if (!this.isInString) this.readStructure(character);
      this.blanks = !this.isInString && (character === ' ' || character === '\t') ? this.blanks + 1 : 0;
      if (this.values + this.blanks > most) {
        throw new RpcError('too-big', pastLimit('json-values', 'the JSON has more than %s values'));
      }
    }
  }

  private readStructure(character: string | undefined): void {
    if (character === ',') this.values++;
    else if (character === '\n') this.line++;
    else if (character === ']' || character === '}') this.depth--;
    else if (character === '[' || character === '{') {
      this.values++;
      if (++this.depth > limits.nesting) throw nestedTooDeep(this.line);
    }
  }
}

/** Refuses a whole text that has too many values. A short one cannot have, and is not read. */
export function* checkJsonSize(text: string): Work<void> {
  if (text.length <= limits['json-values']) return;
  const meter = new JsonMeter();
  for (let at = 0; at < text.length; at += PIECE_LENGTH) {
    meter.read(text.slice(at, at + PIECE_LENGTH));
    if (isPauseDue()) yield;
  }
}

export function nestedTooDeep(line: number): RpcError {
  const refusal = pastLimit('nesting', 'it is nested more than %s deep');
  return new RpcError('malformed-message', `not valid JSON: ${refusal}`, { line });
}
