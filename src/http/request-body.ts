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
export function requestBody(context: Context<Env>): Promise<Buffer> {
  // A read cannot be cancelled without closing the socket, so the refusal of a stalled body overtakes it.
  return new Promise((resolve, reject) => {
    readBody(context, ({ message }) => reject(new HTTPException(408, { message }))).then(resolve, reject);
  });
}

async function readBody(context: Context<Env>, onStall: (error: LimitError) => void): Promise<Buffer> {
  const checkSize = (size: number): void => {
    if (size <= limits['body-size']) return;
    throw new HTTPException(413, { message: pastLimit('body-size', 'the body is larger than %s') });
  };
  checkSize(Number(context.req.header('content-length') ?? 0));
  const chunks: Buffer[] = [];
  let size = 0;
  const { incoming } = context.env;
  const share = context.get('share');
  const meter = new BodyMeter();
  let stall: LimitError | undefined;
  try {
    // Leaving the loop must not destroy the socket, since the refusal is still to be sent on it.
    for await (const chunk of incoming.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if (stall) throw stall;
      checkSize((size += chunk.length));
      await share.grow(chunk.length);
      meter.write(chunk);
      chunks.push(chunk);
      share.expectMore((error) => {
        chunks.length = 0;
        onStall((stall = error));
      });
    }
  } catch (error) {
    throw error instanceof LimitError ? new HTTPException(503, { message: error.message }) : error;
  } finally {
    share.stopExpecting();
    incoming.resume();
  }
  return Buffer.concat(chunks);
}
