import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { Env } from './guards.js';

const MAX_BODY_BYTES = 256 * 2 ** 20;

export async function requestBody(context: Context<Env>): Promise<Buffer> {
  const checkSize = (size: number): void => {
    if (size <= MAX_BODY_BYTES) return;
    throw new HTTPException(413, { message: `the body is larger than ${MAX_BODY_BYTES} bytes` });
  };
  checkSize(Number(context.req.header('content-length') ?? 0));
  const chunks: Buffer[] = [];
  let size = 0;
  // The socket must outlive a refusal, to carry it.
  for await (const chunk of context.env.incoming.iterator({
    destroyOnReturn: false,
  }) as AsyncIterable<Buffer>) {
    checkSize((size += chunk.length));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
