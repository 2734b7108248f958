import type { RequestOptions } from 'node:https';
import { text as readText } from 'node:stream/consumers';
import type { Login } from '../common/credentials.js';
import { errorCode } from '../common/errors.js';

export interface HttpAnswer {
  readonly status: number;
  readonly text: string;
}

export interface Outgoing {
  readonly method: string;
  readonly accept?: string;
  readonly body?: { readonly type: string; readonly text: string } | undefined;
}

const TIMEOUT_MILLISECONDS = 120_000;

/** One request on a connection of its own, so that nothing stays open. */
export async function exchange(
  url: URL,
  { method, accept, body }: Outgoing,
  options: RequestOptions,
): Promise<HttpAnswer> {
  // Loaded only now, since most commands make no request.
  const { request } = await (url.protocol === 'http:' ? import('node:http') : import('node:https'));
  return new Promise((resolve, reject) => {
    const outgoing = request(
      url,
      { ...options, method, agent: false, timeout: TIMEOUT_MILLISECONDS },
      (response) => {
        readText(response).then((text) => resolve({ status: response.statusCode ?? 0, text }), reject);
      },
    );
    if (accept !== undefined) outgoing.setHeader('accept', accept);
    if (body) outgoing.setHeader('content-type', body.type);
    outgoing.on('timeout', () => outgoing.destroy(new Error('it does not answer')));
    outgoing.on('error', reject).end(body?.text);
  });
}

export function basicAuthorization({ user, password }: Login): { authorization: string } {
  return { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` };
}

export function isUntrusted(error: unknown): boolean {
  return /CERT|SIGNATURE/.test(errorCode(error) ?? '');
}

export function parseObject(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value ? value : undefined;
  } catch {
    return undefined;
  }
}

/** At any depth, since each API wraps its errors differently. */
export function textsNamed(name: string, json: unknown): string[] {
  if (typeof json !== 'object' || json === null) return [];
  return Object.entries(json).flatMap(([key, value]: [string, unknown]) =>
    key === name && typeof value === 'string' ? value : textsNamed(name, value),
  );
}
