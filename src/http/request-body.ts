import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { limits, pastLimit } from '../common/limits.js';
import { BodyMeter } from './body-meter.js';
import type { Env } from './guards.js';

/** Reads the whole body, but throws as soon as it is past a limit. The rest is then skipped. */
export async function requestBody(context: Context<Env>): Promise<Buffer> {
  const checkSize = (size: number): void => {
    if (size <= limits['body-size']) return;
    throw new HTTPException(413, { message: pastLimit('body-size', 'the body is larger than %s') });
  };
  checkSize(Number(context.req.header('content-length') ?? 0));
  const chunks: Buffer[] = [];
  let size = 0;
  const { incoming } = context.env;
  const meter = new BodyMeter();
  try {
    // Leaving the loop must not destroy the socket, since the refusal is still to be sent on it.
    for await (const chunk of incoming.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      checkSize((size += chunk.length));
      meter.write(chunk);
      chunks.push(chunk);
    }
  } finally {
    incoming.resume();
  }
  return Buffer.concat(chunks);
}
