import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { limits, pastLimit } from '../common/limits.js';
import type { Env } from './guards.js';

export async function requestBody(context: Context<Env>): Promise<Buffer> {
  const checkSize = (size: number): void => {
    if (size <= limits['body-size']) return;
    throw new HTTPException(413, { message: pastLimit('body-size', 'the body is larger than %s') });
  };
  checkSize(Number(context.req.header('content-length') ?? 0));
  const chunks: Buffer[] = [];
  let size = 0;
  // Leaving the loop must not destroy the socket, since the 413 response is still to be sent on it.
  for await (const chunk of context.env.incoming.iterator({
    destroyOnReturn: false,
  }) as AsyncIterable<Buffer>) {
    checkSize((size += chunk.length));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
