/** The way by which a change came. Injected events come by the door of the writer that they imitate. */
export type Door = 'netconf' | 'rest' | 'gui' | 'vmm' | 'control' | 'system';

export interface Author {
  readonly user: string;
  readonly door: Door;
  readonly address?: string;
  readonly sessionId?: number | undefined;
}

/** The device itself, which no lock holds off. */
export const SYSTEM: Author = { user: 'system', door: 'system' };

export function isSameSession(a: Author, b: Author): boolean {
  return a.sessionId !== undefined && a.sessionId === b.sessionId;
}

const WAYS: Partial<Record<Door, string>> = { netconf: 'NETCONF', rest: 'REST', gui: 'the VTS GUI' };

export function describeAuthor({ user, door, address, sessionId }: Author): string {
  const way = sessionId === undefined ? (WAYS[door] ?? door) : `NETCONF session ${sessionId}`;
  return `user ${user} (${way}${address ? ` from ${address}` : ''})`;
}
