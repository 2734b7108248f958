/** The interface through which a change came. An injected event has that of the writer which it imitates. */
export interface Origin {
  /** As the history has it: `netconf`, `rest`, `control`, `system`, or one of the imitated product's own. */
  readonly source: string;
  /** What messages call it, if not that. */
  readonly sourceTitle?: string;
}

export interface Author extends Origin {
  readonly user: string;
  readonly address?: string;
  readonly sessionId?: number | undefined;
}

/** The device itself. Locks do not stop it. */
export const SYSTEM: Author = { user: 'system', source: 'system' };

export function isSameSession(a: Author, b: Author): boolean {
  return a.sessionId !== undefined && a.sessionId === b.sessionId;
}

const TITLES: Readonly<Record<string, string>> = { netconf: 'NETCONF', rest: 'REST' };

export function describeAuthor({ user, source, sourceTitle, address, sessionId }: Author): string {
  const via =
    sessionId === undefined ? (sourceTitle ?? TITLES[source] ?? source) : `NETCONF session ${sessionId}`;
  return `user ${user} (${via}${address ? ` from ${address}` : ''})`;
}
