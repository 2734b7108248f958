import type { CommitMetadata } from '../store/commit-metadata.js';

/** The interface through which a change came. An injected event uses that of the writer that it imitates. */
export interface Origin {
  /** As stored in the history: `netconf`, `rest`, `restconf`, `control`, `system`, or a vendor's own, such as `gui`. */
  readonly source: string;
  /** The name to use in messages, if it differs from `source`. */
  readonly sourceTitle?: string;
}

export interface Author extends Origin {
  readonly user: string;
  readonly address?: string;
  readonly sessionId?: number | undefined;
  /** What the request at hand says about its change. */
  readonly metadata?: CommitMetadata | undefined;
}

/** The device itself. Locks do not stop it. */
export const SYSTEM: Author = { user: 'system', source: 'system' };

export function isSameSession(a: Author, b: Author): boolean {
  return a.sessionId !== undefined && a.sessionId === b.sessionId;
}

const TITLES: Readonly<Record<string, string>> = { netconf: 'NETCONF', rest: 'REST', restconf: 'RESTCONF' };

export function describeAuthor({ user, source, sourceTitle, address, sessionId }: Author): string {
  const via =
    sessionId === undefined ? (sourceTitle ?? TITLES[source] ?? source) : `NETCONF session ${sessionId}`;
  return `user ${user} (${via}${address ? ` from ${address}` : ''})`;
}
