import type { XmlElement } from '../../xml/element.js';

/** One thing that a client did.  */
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
  /** The start of each message, while someone watches. */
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

/** What has lately reached a device over SSH. */
export class RpcLog {
  private readonly acts: NumberedRpcLogEntry[] = [];

  private watchedUntil = 0;

  /** Texts are kept only then, or a fleet would fill the memory with them. */
  get isWatched(): boolean {
    return Date.now() < this.watchedUntil;
  }

  watch(): void {
    this.watchedUntil = Date.now() + WATCH_MILLISECONDS;
  }

  get lastNumber(): number {
    return this.acts.at(-1)?.number ?? 0;
  }

  record(act: RpcLogEntry): void {
    // A copy, since a slice would keep the whole message alive.
    const short = (name: string): string => Buffer.from(name.slice(0, LONGEST_NAME)).toString();
    const names = { operation: short(act.operation), subjects: act.subjects.map(short) };
    if (this.acts.push({ ...act, ...names, number: this.lastNumber + 1, time: Date.now() }) > MOST_KEPT) {
      this.acts.shift();
    }
  }

  after(number: number): NumberedRpcLogEntry[] {
    return this.acts.filter((act) => act.number > number);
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
