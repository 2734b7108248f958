import type { Context } from 'hono';
import type { Env } from './guards.js';

export interface RawUrl {
  /** Those after the root of the API, such as `/api`. */
  readonly segments: readonly string[];
  /** With its question mark, or empty. */
  readonly search: string;
}

/**
 * The URL as it was sent: once it is decoded, a slash in a key looks like one between segments. `prefix` is what
 * it has before the root of the API.
 */
export function rawUrlOf(context: Context<Env>, prefix: string): RawUrl {
  const [, path = '', search = ''] =
    /^(?:https:\/\/[^/]*)?\/*([^?]*?)\/?(\?.*)?$/.exec(context.env.incoming.url ?? '') ?? [];
  return { segments: path.split('/').slice(prefix.split('/').length), search };
}
