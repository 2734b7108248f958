import { inSlices, isPauseDue, pause, type Work } from '../common/work.js';
import { CHUNK_LENGTH } from '../data/encoding/write-xml.js';

/** Joins the next small pieces of a text into one chunk. */
export function* nextChunk(pieces: Iterator<string>): Work<{ text: string; isLast: boolean }> {
  let text = '';
  for (let next = pieces.next(); !next.done; next = pieces.next()) {
    if ((text += next.value).length >= CHUNK_LENGTH) return { text, isLast: false };
    if (isPauseDue()) yield;
  }
  return { text, isLast: true };
}

/** A body that is made at the pace of its reader, so that a large one is never a single string. */
export function streamedBody(body: Iterable<string>): ReadableStream<Buffer> {
  const pieces = body[Symbol.iterator]();
  return new ReadableStream({
    async pull(controller) {
      await pause();
      const { text, isLast } = await inSlices(nextChunk(pieces));
      controller.enqueue(Buffer.from(text));
      if (isLast) controller.close();
    },
  });
}

/** A short body is sent whole, so that it has a Content-Length. */
export async function wholeOrStreamed(pieces: Generator<string>): Promise<string | ReadableStream<Buffer>> {
  const { text, isLast } = await inSlices(nextChunk(pieces));
  function* all(): Generator<string> {
    yield text;
    yield* pieces;
  }
  return isLast ? text : streamedBody(all());
}
