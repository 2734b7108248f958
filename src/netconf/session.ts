import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../common/errors.js';
import { limits, pastLimit } from '../common/limits.js';
import { pause } from '../common/work.js';
import { RpcError } from '../data/rpc-error.js';
import type { Author } from '../device/author.js';
import type { Device } from '../device/device.js';
import { Deframer, END, frame, FramingError } from './framing.js';
import { negotiateFraming, serverHello } from './hello.js';
import { type Message, MessageReader } from './message-reader.js';
import { Counters, type SessionReport } from './monitoring.js';
import type { Termination } from './notifications/base-events.js';
import { inXml } from './notifications/notification.js';
import type { Subscription } from './notifications/subscription.js';
import type { SessionControl } from './operation.js';
import type { Reply } from './reply.js';
import type { Transport } from './transport.js';
import type { Answer } from './with-faults.js';

export interface SessionEnd {
  readonly reason: Termination;
  /** For the log. Until the client has said hello, SSH also sends it on the channel's stderr. */
  readonly explanation?: string;
  readonly killedBy?: number;
}

/** What a session needs of its server. */
export interface SessionHost {
  readonly device: Device;
  readonly capabilities: readonly string[];
  /** Called once the client's hello has been accepted. */
  helloReceived(session: Session, hello: Message): void;
  answer(session: Session, message: Message): Promise<Answer>;
  /** Frees the session's locks and transaction, and reverts its unconfirmed commit unless that has `persist`. */
  release(session: Session, ending: SessionEnd): void;
  count(session: Session, counter: keyof Counters): void;
  logFailure(error: unknown): void;
}

const READ_BYTES = 2 ** 17;
const WRITE_LENGTH = 32_768;
const PIECES_PER_PAUSE = 16;
/**
 * Some clients write a chunk's header and its data separately. The refusal of a header waits this long for the
 * start tag, since a client cannot match a reply that has no message-id.
 */
const START_TAG_MILLISECONDS = 200;

/** One NETCONF session: the hello, and then each request answered before the next is read. */
export class Session implements SessionReport, SessionControl {
  readonly since = new Date();
  readonly counters = new Counters();
  readonly author: Author;
  /** The simulator broke the connection, not the client. */
  wasDroppedHere = false;
  private phase: 'hello' | 'open' | 'closing' | 'ended' = 'hello';
  private readonly deframer = new Deframer();
  private bytesSincePause = 0;
  private reader: MessageReader | undefined;
  /** Set once the message that is still arriving has been refused. It settles when that reply is sent. */
  private earlyReply: Promise<void> | undefined;
  private startTagTimer: NodeJS.Timeout | undefined;
  private readonly ending = new AbortController();
  private subscription: Subscription | undefined;
  private readonly onEndOfReply: ((length: number) => void)[] = [];
  /** Settles when all queued messages have been sent. It keeps replies and notifications from being interleaved. */
  private sending: Promise<void> = Promise.resolve();
  private readonly helloTimer: NodeJS.Timeout;

  constructor(
    readonly id: number,
    readonly user: string,
    readonly address: string,
    private readonly transport: Transport,
    private readonly server: SessionHost,
  ) {
    this.author = { user, source: 'netconf', address, sessionId: id };
    this.helloTimer = setTimeout(
      () => this.end({ reason: 'timeout', explanation: pastLimit('hello-time', 'no hello came within %s') }),
      limits['hello-time'] * 1000,
    );
    void transport.closed.then((error) => (error ? this.abort(error) : this.end({ reason: 'dropped' })));
  }

  /** Whether base:1.1 was agreed. RFC 6241 appendix A forbids sending `malformed-message` to older clients. */
  get isBase11(): boolean {
    return this.deframer.framing === 'chunked';
  }

  get ended(): AbortSignal {
    return this.ending.signal;
  }

  get isSubscribed(): boolean {
    return this.subscription?.isActive ?? false;
  }

  async run(): Promise<void> {
    try {
      await this.send([serverHello(this.server.capabilities, this.id)]);
      for await (const bytes of this.transport.input) {
        for (const piece of this.deframer.push(bytes)) {
          if (this.hasEnded()) return;
          if (piece === END) await this.finishMessage();
          else await this.read(piece);
        }
        await this.checkAnnouncedSize();
      }
      await this.refuseIfPastLimit();
      this.end({ reason: 'dropped' });
    } catch (error) {
      if (!(error instanceof FramingError)) return this.abort(error);
      const refusal = new RpcError('malformed-message', error.message);
      await (this.earlyReply ??= this.respond({ root: undefined, error: refusal }));
      // The error quotes bytes of the request, which may be secret, so they stay out of the log.
      this.end({ reason: 'other', explanation: 'a chunk header is malformed' });
    }
  }

  subscribe(subscription: Subscription): void {
    this.subscription = subscription;
    this.notify(inXml(subscription.notifications()));
  }

  notify(notifications: AsyncIterable<Reply>): void {
    this.sendEach(notifications).catch((error: unknown) => this.abort(error));
  }

  /** Breaks the connection without sending anything. */
  drop(): void {
    this.wasDroppedHere = true;
    this.transport.drop();
    this.end({ reason: 'dropped' });
  }

  kill(killedBy: number): void {
    this.end({ reason: 'killed', explanation: `killed by session ${killedBy}`, killedBy });
  }

  atEndOfReply(action: (length: number) => void): void {
    this.onEndOfReply.push(action);
  }

  /** Ends the session once the reply to the current request is sent. */
  closeAfterReply(): void {
    this.phase = 'closing';
    this.server.release(this, { reason: 'closed' });
    this.subscription?.cancel();
  }

  end(ending: SessionEnd): void {
    if (this.hasEnded()) return;
    if (this.phase !== 'closing') this.server.release(this, ending);
    this.subscription?.cancel();
    // Erlang's NETCONF client takes text on stderr for NETCONF, and NSO is written in Erlang too.
    const shown = this.phase === 'hello' ? ending.explanation : undefined;
    this.phase = 'ended';
    clearTimeout(this.helloTimer);
    clearTimeout(this.startTagTimer);
    this.reader?.share.release();
    this.reader = undefined;
    this.ending.abort();
    this.transport.close(ending.explanation === undefined ? 'ok' : 'error', shown);
  }

  private abort(error: unknown): void {
    if (!(error instanceof UserError)) this.server.logFailure(error);
    const explanation = error instanceof UserError ? error.message : 'internal error';
    this.end({ reason: this.phase === 'hello' ? 'bad-hello' : 'other', explanation });
  }

  private async sendEach(notifications: AsyncIterable<Reply>): Promise<void> {
    for await (const notification of notifications) {
      this.server.count(this, 'out-notifications');
      await this.send(notification);
    }
  }

  hasEnded(): boolean {
    return this.phase === 'ended';
  }

  private async read(piece: Buffer): Promise<void> {
    const reader = this.currentReader();
    for (let start = 0; start < piece.length; start += READ_BYTES) {
      const bytes = piece.subarray(start, start + READ_BYTES);
      await reader.waitForRoom(bytes.length);
      if (this.hasEnded()) return;
      reader.write(bytes);
      // A large message arrives faster than it is parsed, so without a pause other sessions would never run.
      if ((this.bytesSincePause += bytes.length) < READ_BYTES) continue;
      this.bytesSincePause = 0;
      await pause();
    }
    // Fail at once: a client that skips the hello may be sending chunks, so `]]>]]>` might never come.
    if (this.phase === 'hello' && reader.failure) throw reader.failure;
    reader.expectMore(() => void this.refuseIfPastLimit().catch((error: unknown) => this.abort(error)));
    if (!reader.awaitsStartTag) await this.refuseIfPastLimit();
  }

  private async checkAnnouncedSize(): Promise<void> {
    const { announced } = this.deframer;
    if (announced === 0 || this.hasEnded()) return;
    const reader = this.currentReader();
    reader.expect(announced);
    if (!reader.isPastLimit) return;
    if (!reader.awaitsStartTag) return this.refuseIfPastLimit();
    this.startTagTimer ??= setTimeout(() => {
      // After a busy spell timers run before sockets are read, so the start tag gets one more turn.
      nextTurn()
        .then(() => this.refuseIfPastLimit())
        .catch((error: unknown) => this.abort(error));
    }, START_TAG_MILLISECONDS);
  }

  /** Answers a request that is past a limit, once, without waiting for its end. */
  private async refuseIfPastLimit(): Promise<void> {
    if (this.phase !== 'open' || !this.reader?.isPastLimit) return;
    await (this.earlyReply ??= this.respond(this.reader.refusal()));
  }

  private currentReader(): MessageReader {
    const limit = this.phase === 'hello' ? 'hello-size' : 'message-size';
    return (this.reader ??= new MessageReader(this.server.device.schema, limit));
  }

  private async finishMessage(): Promise<void> {
    const { earlyReply } = this;
    const isHello = this.phase === 'hello';
    const reader = this.currentReader();
    clearTimeout(this.startTagTimer);
    this.reader = this.earlyReply = this.startTagTimer = undefined;
    try {
      await (earlyReply ?? this.receive(reader.end()));
    } finally {
      reader.share.release();
    }
    // A client that pipelines must not keep the others waiting.
    if (!isHello) await nextTurn();
  }

  private async receive(message: Message): Promise<void> {
    if (this.phase === 'hello') {
      if (message.error) throw message.error;
      this.deframer.framing = negotiateFraming(message.root);
      clearTimeout(this.helloTimer);
      this.phase = 'open';
      this.server.helloReceived(this, message);
      return;
    }
    await this.respond(message);
    if (this.phase === 'closing') this.end({ reason: 'closed' });
  }

  private async respond(message: Message): Promise<void> {
    const answer = await this.server.answer(this, message);
    if (!answer?.truncated) return this.send(this.withEndOfReply(answer?.reply ?? []));
    let text = '';
    for (const piece of answer.reply) if ((text += piece).length >= WRITE_LENGTH) break;
    const bytes = frame(this.deframer.framing, text, false);
    await this.sending;
    await this.transport.write(bytes.subarray(0, bytes.length / 2));
    this.wasDroppedHere = true;
    this.end({ reason: 'dropped' });
  }

  private *withEndOfReply(reply: Reply): Generator<string> {
    let length = 0;
    for (const piece of reply) {
      length += piece.length;
      yield piece;
    }
    for (const action of this.onEndOfReply.splice(0)) action(length);
  }

  private send(pieces: Reply): Promise<void> {
    return (this.sending = this.sending.then(() => this.transmit(pieces)));
  }

  private async transmit(pieces: Reply): Promise<void> {
    if (this.hasEnded()) return;
    const { framing } = this.deframer;
    let text = '';
    let count = 0;
    for (const piece of pieces) {
      text += piece;
      // A filter may search for long and find little, so many short pieces are a reason to pause too.
      if (text.length < WRITE_LENGTH && ++count % PIECES_PER_PAUSE !== 0) continue;
      if (text.length >= WRITE_LENGTH) {
        await this.transport.write(frame(framing, text, false));
        text = '';
      }
      await pause();
      if (this.hasEnded()) return;
    }
    await this.transport.write(frame(framing, text, true));
  }
}
