import type { XmlElement } from '../../xml/element.js';

/** One request of a client, or a connection that ended without a login. */
export interface RpcLogEntry {
  readonly address: string;
  /** Null before a login. */
  readonly session: { readonly id: number; readonly user: string } | null;
  /** An operation, `hello`, or `key-exchange` for a connection that ended without a login. */
  readonly operation: string;
  /** The innermost elements of the request, such as `running`. */
  readonly subjects: readonly string[];
  /** `ok`, an error-tag, or `no-reply`. */
  readonly outcome: string;
  /** Excerpts of the request and the reply. They are recorded only while the log is watched. */
  readonly request?: string;
  readonly reply?: string;
}

export interface NumberedRpcLogEntry extends RpcLogEntry {
  readonly number: number;
  readonly time: number;
}

const MOST_KEPT = 200;
const WATCH_MILLISECONDS = 60_000;
const MOST_SUBJECTS = 8;
const LONGEST_NAME = 64;

/** The most recent requests that a device has received over SSH. */
export class RpcLog {
  private readonly entries: NumberedRpcLogEntry[] = [];

  private watchedUntil = 0;

  /** Excerpts are kept only for a minute after `watch`, since a large fleet would fill the memory with them. */
  get isWatched(): boolean {
    return Date.now() < this.watchedUntil;
  }

  watch(): void {
    this.watchedUntil = Date.now() + WATCH_MILLISECONDS;
  }

  get lastNumber(): number {
    return this.entries.at(-1)?.number ?? 0;
  }

  record(entry: RpcLogEntry): void {
    // Copied through a buffer, since a slice of a string would keep the whole message in memory.
    const short = (name: string): string => Buffer.from(name.slice(0, LONGEST_NAME)).toString();
    const names = { operation: short(entry.operation), subjects: entry.subjects.map(short) };
    if (
      this.entries.push({ ...entry, ...names, number: this.lastNumber + 1, time: Date.now() }) > MOST_KEPT
    ) {
      this.entries.shift();
    }
  }

  after(number: number): NumberedRpcLogEntry[] {
    return this.entries.filter((entry) => entry.number > number);
  }
}

export function subjectsOf({ children }: XmlElement, found: string[] = []): string[] {
  for (const child of children) {
    if (found.length >= MOST_SUBJECTS) break;
    if (child.children.length > 0) subjectsOf(child, found);
    else found.push(child.tag.name);
  }
  return found;
}
