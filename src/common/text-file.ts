import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { getOrCreate } from './collections.js';
import { UserError, type Warn } from './errors.js';
import { reading } from './folders.js';
import { quote } from './wording.js';

/** A text, and the file name to use in messages about it. */
export interface TextSource {
  readonly file: string;
  readonly text: string;
}

export function readSource(file: string, warn: Warn): TextSource {
  return { file, text: readTextFile(file, warn) };
}

/** Reads a file in the encoding that it was saved in, and gives its text with LF line ends. */
export function readTextFile(
  file: string,
  warn: Warn,
  bytes: Buffer = reading(file, () => readFileSync(file)),
): string {
  const encoding = markedEncoding(bytes) ?? 'utf-8';
  try {
    const text = encoding === 'utf-8' ? decodeUtf8(bytes, file, warn) : decode(bytes, encoding);
    return text.replace(/\r\n?/g, '\n');
  } catch {
    throw new UserError(`cannot be read in the encoding ${quote(encoding)}; save it as UTF-8`, { file });
  }
}

function markedEncoding(bytes: Buffer): string | undefined {
  const [first, second, third, fourth] = bytes;
  if ((third === 0 && fourth === 0) || (first === 0 && second === 0)) return 'utf-32';
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  const head = bytes.toString('latin1', 0, 200);
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(head)?.[1];
  // Editors often re-encode a file without updating its declaration, so a declared UTF encoding is not trusted.
  return declared === undefined || /^utf/i.test(declared) ? undefined : declared;
}

/** `toString` gives ASCII one byte a character, where a streaming `TextDecoder` always takes two. */
function decodeUtf8(bytes: Buffer, file: string, warn: Warn): string {
  return isUtf8(bytes) ? bytes.toString().replace(/^\ufeff/, '') : decodeMixed(bytes, file, warn);
}

function decode(bytes: Buffer, encoding: string): string {
  // Node's one-shot decoder reads windows-1252 as Latin-1; the streaming one does not.
  const decoder = new TextDecoder(encoding, { fatal: true });
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** What may be one character of UTF-8, or else a single byte, in bytes that are read as Latin-1. */
const NON_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/**
 * Reads what is not valid UTF-8. That is a file in Windows-1252, or one in UTF-8 into which such text was pasted,
 * and whose other accents must stay as they are. Windows-1252 has valid UTF-8 in it only by rare chance.
 */
function decodeMixed(bytes: Buffer, file: string, warn: Warn): string {
  const raw = bytes.toString('latin1');
  const characters = new Map<string, { readonly text: string; readonly isValid: boolean }>();
  let [validCount, strayCount, firstStray] = [0, 0, 0];
  const mixed = raw.replace(NON_ASCII, (sequence: string, at: number) => {
    const { text, isValid } = getOrCreate(characters, sequence, () => {
      const part = Buffer.from(sequence, 'latin1');
      return isUtf8(part)
        ? { text: part.toString(), isValid: true }
        : { text: decode(part, 'windows-1252'), isValid: false };
    });
    if (isValid) validCount++;
    else if (strayCount++ === 0) firstStray = at;
    return text;
  });
  const location = `${file}:${raw.slice(0, firstStray).split('\n').length}`;
  if (validCount < strayCount && !mixed.startsWith('\ufeff')) {
    warn(`${location}: not UTF-8, so it is read as Windows-1252; save it as UTF-8 if that is wrong`);
    return decode(bytes, 'windows-1252');
  }
  warn(
    `${location}: a byte is not UTF-8; such bytes are read as Windows-1252, and the rest of the file as UTF-8`,
  );
  return mixed.replace(/^\ufeff/, '');
}
