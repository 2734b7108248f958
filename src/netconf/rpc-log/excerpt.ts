import type { RootNode } from '../../yang/nodes.js';
import { maskXml } from '../../yang/secrets/mask-xml.js';
import type { Reply } from '../reply.js';

/** How much of a message the console shows. */
export const EXCERPT_LENGTH = 2048;

/** The start of a message, with secrets masked. */
export function excerptOf(text: string, root?: RootNode): string {
  const start = maskXml(text.slice(0, EXCERPT_LENGTH).trim(), root);
  return text.length > EXCERPT_LENGTH ? `${start}…` : start;
}

/** Reads the start of a reply. That consumes it, so an equal reply is returned to be sent instead. */
export function peek(reply: Reply): [start: string, whole: Reply] {
  const pieces = reply[Symbol.iterator]();
  let start = '';
  for (let next = pieces.next(); !next.done; next = pieces.next()) {
    if ((start += next.value).length > EXCERPT_LENGTH) break;
  }
  function* whole(): Generator<string> {
    yield start;
    for (let next = pieces.next(); !next.done; next = pieces.next()) yield next.value;
  }
  return [start, whole()];
}
