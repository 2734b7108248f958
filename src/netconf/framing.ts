import { UserError } from '../common/errors.js';
import { quote } from '../common/wording.js';

export type Framing = 'end-of-message' | 'chunked';

/** A framing error ends the session, since message boundaries can no longer be found (RFC 6242 section 4.2). */
export class FramingError extends UserError {}

export const END = Symbol('end of message');

const MARKER = Buffer.from(']]>]]>');
const END_OF_CHUNKS = '\n##\n';
const LARGEST_CHUNK = 4_294_967_295;
const NOTHING = Buffer.alloc(0);
const LINE_FEED = 0x0a;

/** Frames a piece of a message, which must not be empty unless it is the last (RFC 6242 section 4). */
export function frame(framing: Framing, piece: string, isLast: boolean): Buffer {
  if (framing === 'end-of-message') return Buffer.from(isLast ? `${piece}]]>]]>` : piece);
  const size = Buffer.byteLength(piece);
  const [header, end] = [size === 0 ? '' : `\n#${size}\n`, isLast ? END_OF_CHUNKS : ''];
  const bytes = Buffer.allocUnsafe(header.length + size + end.length);
  bytes.write(header);
  // ASCII is the same in Latin-1, which is written by a plain copy.
  bytes.write(piece, header.length, size === piece.length ? 'latin1' : 'utf8');
  bytes.write(end, header.length + size);
  return bytes;
}

/** Splits bytes into messages. It keeps back no more than the start of a marker or header. */
export class Deframer {
  /** The caller may change it between two messages, right after `push` has yielded an `END`. */
  framing: Framing = 'end-of-message';
  private kept: Buffer = NOTHING;
  private header = '';
  private remaining = 0;
  private hasChunk = false;

  /** How many more bytes the current chunk has announced. A header that is not complete counts as far as it goes. */
  get announced(): number {
    return this.remaining + Number(/\d+/.exec(this.header)?.[0] ?? 0);
  }

  /** Gives the pieces of messages, each message followed by `END`. */
  *push(input: Buffer): Generator<Buffer | typeof END> {
    let data = this.kept.length > 0 ? Buffer.concat([this.kept, input]) : input;
    this.kept = NOTHING;
    while (data.length > 0) {
      data = this.framing === 'chunked' ? yield* this.readChunked(data) : yield* this.readDelimited(data);
    }
  }

  /** This and `readChunked` return the bytes that they have not consumed. */
  private *readDelimited(data: Buffer): Generator<Buffer | typeof END, Buffer> {
    const end = data.indexOf(MARKER);
    if (end >= 0) {
      yield data.subarray(0, end);
      yield END;
      return data.subarray(end + MARKER.length);
    }
    let partial = Math.min(MARKER.length - 1, data.length);
    while (!data.subarray(data.length - partial).equals(MARKER.subarray(0, partial))) partial--;
    this.kept = data.subarray(data.length - partial);
    yield data.subarray(0, data.length - partial);
    return NOTHING;
  }

  private *readChunked(data: Buffer): Generator<Buffer | typeof END, Buffer> {
    if (this.remaining > 0) {
      const piece = data.subarray(0, this.remaining);
      this.remaining -= piece.length;
      yield piece;
      return data.subarray(piece.length);
    }
    for (const [index, byte] of data.entries()) {
      const isBetweenMessages = !this.hasChunk && this.header.length < 2;
      if (isBetweenMessages && /[ \t\r\n]/.test(String.fromCharCode(byte))) {
        this.header = byte === LINE_FEED ? '\n' : '';
        continue;
      }
      const header = (this.header += String.fromCharCode(byte));
      if (/^\n(?:#(?:#|[1-9]\d{0,9})?)?$/.test(header)) continue;
      const size = Number(/^\n#(\d+)\n$/.exec(header)?.[1]);
      this.header = '';
      if (size <= LARGEST_CHUNK) {
        this.remaining = size;
        this.hasChunk = true;
      } else if (header === END_OF_CHUNKS && this.hasChunk) {
        this.hasChunk = false;
        yield END;
      } else {
        const found = quote(header + data.toString('latin1', index + 1, index + 12));
        throw new FramingError(
          `base:1.1 was agreed, so a chunk header "\\n#SIZE\\n" must come here, not ${found}`,
        );
      }
      return data.subarray(index + 1);
    }
    return NOTHING;
  }
}
