import { formatLocation, type Location, UserError, type Warn } from '../../common/errors.js';
import { descend, textAt, trimSpace } from '../../xml/element.js';
import type { XmlName } from '../../xml/reader.js';
import type { Message } from './messages.js';
import { type Outline, outlineOf, treeOf } from './outline.js';
import type { TraceFile, TraceRecord } from './records.js';

/** A place in the order of the whole trace. */
export interface Moment {
  readonly time: number;
  readonly line: number;
}

/** A request, and the reply that the trace has for it. */
export interface Exchange {
  readonly session: Session;
  readonly location: Location & Moment;
  readonly messageId: string | undefined;
  /** Undefined if the request is not well-formed. */
  readonly operation: XmlName | undefined;
  readonly request: string;
  reply?: { readonly text: string; readonly moment: Moment; readonly isError: boolean };
}

export class Session {
  readonly exchanges: Exchange[] = [];
  /** The requests that still lack a reply, oldest first. */
  readonly pending: Exchange[] = [];
  /** The capabilities in each side's hello, if the trace has that. */
  readonly hellos: { client?: readonly string[]; server?: readonly string[] } = {};
  notifications = 0;
  /** Only our own traces say when a connection closed. */
  closed: Moment | undefined;

  constructor(public id: string | undefined) {}
}

/** Sorts the messages of a file into sessions, and pairs requests with replies. */
export function sessionsOf(trace: TraceFile, messages: readonly Message[], warn: Warn): Session[] {
  const reader = new SessionReader(trace.format === 'vts-sim', warn);
  const marks = trace.records.filter(({ kind }) => kind === 'opened' || kind === 'closed');
  const entries = [...marks.map((record) => ({ record, text: '' })), ...messages];
  for (const { record, text } of entries.sort((a, b) => a.record.line - b.record.line)) {
    reader.take(record, text);
  }
  return reader.sessions;
}

/** How many sessions may be between their two hellos at one time. */
const MOST_CONNECTING = 64;

class SessionReader {
  readonly sessions: Session[] = [];
  private readonly byId = new Map<string | undefined, Session>();

  /** With `isExact`, the trace marks each session's start, and has the bytes as they crossed the wire. */
  constructor(
    private readonly isExact: boolean,
    private readonly warn: Warn,
  ) {}

  take(record: TraceRecord, text: string): void {
    const { kind, file, line, time, sessionId } = record;
    if (kind === 'opened') return void this.begin(sessionId);
    if (kind === 'closed') return void (this.find(sessionId).closed = { time, line });
    const outline = outlineOf(text);
    // A client may have sent malformed XML on purpose. Anywhere else it means that the trace is damaged.
    if (outline.error && !(this.isExact && kind === 'client')) {
      const where = `line ${outline.error.line} of the message`;
      throw new UserError(`the message here is not well-formed XML, at ${where}`, { file, line });
    }
    if (outline.name === 'hello' && !outline.error) this.hello(kind, sessionId, text);
    else if (kind === 'client') this.request(record, outline, text);
    else if (outline.name === 'notification') this.find(sessionId).notifications++;
    else this.reply(record, outline, text);
  }

  private hello(side: 'client' | 'server', headerId: string | undefined, text: string): void {
    const hello = treeOf(text);
    const id = textAt(hello, 'session-id') ?? headerId;
    const awaitsHello = (each: Session): boolean =>
      !each.hellos[side] &&
      each.exchanges.length === 0 &&
      (id === undefined || each.id === undefined || each.id === id);
    // NSO does not know the session's id until the device's hello has come, so its own may have none.
    const session = this.isExact
      ? this.find(headerId)
      : (this.sessions.slice(-MOST_CONNECTING).findLast(awaitsHello) ?? this.begin(id));
    session.id ??= id;
    this.byId.set(session.id, session);
    session.hellos[side] ??= descend(hello, 'capabilities/capability').map(({ content }) =>
      trimSpace(content),
    );
  }

  private request({ file, line, time, sessionId }: TraceRecord, outline: Outline, request: string): void {
    let session = this.find(sessionId);
    const { messageId, child, error } = outline;
    // Where the hellos are missing, these show that a device has given an id out again.
    const isAnother =
      session.exchanges.at(-1)?.operation?.name === 'close-session' ||
      (messageId !== undefined && session.exchanges[0]?.messageId === messageId && !session.hellos.server);
    if (isAnother && !this.isExact) session = this.begin(sessionId);
    const operation = error ? undefined : child;
    const exchange = { session, location: { file, line, time }, messageId, operation, request };
    session.exchanges.push(exchange);
    session.pending.push(exchange);
  }

  private reply(
    { file, line, time, sessionId }: TraceRecord,
    { messageId, child }: Outline,
    text: string,
  ): void {
    const { pending } = this.find(sessionId);
    // The reply to a malformed request may have no message-id.
    const index = pending.findIndex((each) => messageId === undefined || each.messageId === messageId);
    const [exchange] = index < 0 ? [] : pending.splice(index, 1);
    if (exchange) exchange.reply = { text, moment: { time, line }, isError: child?.name === 'rpc-error' };
    else this.warn(`${formatLocation({ file, line })}: the trace lacks the request that this reply answers`);
  }

  private find(id: string | undefined): Session {
    return (id === undefined ? this.sessions.at(-1) : this.byId.get(id)) ?? this.begin(id);
  }

  private begin(id: string | undefined): Session {
    const session = new Session(id);
    this.sessions.push(session);
    this.byId.set(id, session);
    return session;
  }
}
