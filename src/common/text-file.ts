import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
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
  const encoding = markedEncoding(bytes) ?? guessEncoding(bytes, file, warn);
  try {
    // Node's one-shot decoder reads windows-1252 as Latin-1; the streaming one does not.
    const decoder = new TextDecoder(encoding, { fatal: true });
    const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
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

function guessEncoding(bytes: Buffer, file: string, warn: Warn): string {
  if (isUtf8(bytes)) return 'utf-8';
  const line = bytes.toString('utf8').split('\ufffd', 1)[0]?.split('\n').length ?? 1;
  warn(`${file}:${line}: not UTF-8, so it is read as Windows-1252; save it as UTF-8 if that is wrong`);
  return 'windows-1252';
}
