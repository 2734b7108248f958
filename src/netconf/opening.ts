import { SECRET_NAME } from '../yang/nodes.js';
import { MASK } from '../data/encoding/write-json.js';
import type { Reply } from './reply.js';

/** How much of a message the console shows. */
export const OPENING_LENGTH = 2048;

const SECRET_ELEMENT = new RegExp(
  String.raw`(<[\w.:-]*(?:${SECRET_NAME.source})[^<>]*(?<!/)>)(?:<!\[CDATA\[[^]*?(?:\]\]>|$)|[^<])*`,
  'gi',
);

/** The start of a message, with secrets masked. */
export function openingOf(text: string): string {
  const start = text.slice(0, OPENING_LENGTH).trim().replace(SECRET_ELEMENT, `$1${MASK}`);
  return text.length > OPENING_LENGTH ? `${start}…` : start;
}

/** Reads the start of a reply, and gives it with a reply that is still whole. */
export function peek(reply: Reply): [start: string, whole: Reply] {
  const pieces = reply[Symbol.iterator]();
  let start = '';
  for (let next = pieces.next(); !next.done; next = pieces.next()) {
    if ((start += next.value).length > OPENING_LENGTH) break;
  }
  function* whole(): Generator<string> {
    yield start;
    for (let next = pieces.next(); !next.done; next = pieces.next()) yield next.value;
  }
  return [start, whole()];
}
