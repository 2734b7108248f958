import type { Context, MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { LimitError, limits, pastLimit } from '../common/limits.js';
import { RequestShare } from '../common/request-memory.js';
import { BodyMeter } from './body-meter.js';
import type { Env } from './guards.js';

/** A body counts towards `total-request-size` until its request has been handled. */
export const withRequestShare: MiddlewareHandler<Env> = async (context, next) => {
  const share = new RequestShare();
  context.set('share', share);
  try {
    await next();
  } finally {
    share.release();
  }
};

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
      await context.get('share').grow(chunk.length);
      meter.write(chunk);
      chunks.push(chunk);
    }
  } catch (error) {
    throw error instanceof LimitError ? new HTTPException(503, { message: error.message }) : error;
  } finally {
    incoming.resume();
  }
  return Buffer.concat(chunks);
}
