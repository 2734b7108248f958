import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../common/errors.js';
import { RpcError } from '../data/rpc-error.js';
import type { Author } from '../device/author.js';
import { Deframer, END, frame, FramingError } from './framing.js';
import { negotiate, serverHello } from './hello.js';
import { type Message, MessageReader } from './message-reader.js';
import { Counters, type SessionReport } from './monitoring.js';
import type { Reply } from './reply.js';
import type { NetconfServer } from './server.js';
import type { Transport } from './transport.js';

/** The `termination-reason` of RFC 6470. */
export type Termination = 'closed' | 'killed' | 'dropped' | 'timeout' | 'bad-hello' | 'other';

const MAX_HELLO_BYTES = 4 * 2 ** 20;
const MAX_MESSAGE_BYTES = 256 * 2 ** 20;
/** Long enough for a person who types into `ssh -s`. */
const HELLO_TIMEOUT_MILLISECONDS = 600_000;
const WRITE_LENGTH = 32_768;

/** One NETCONF session: the hello, and then each request answered before the next is read. */
export class Session implements SessionReport {
  readonly since = new Date();
  readonly counters = new Counters();
  readonly author: Author;
  private phase: 'hello' | 'open' | 'closing' | 'ended' = 'hello';
  private readonly deframer = new Deframer();
  private reader: MessageReader | undefined;
  private readonly helloTimer: NodeJS.Timeout;

  constructor(
    readonly id: number,
    readonly user: string,
    readonly address: string,
    private readonly transport: Transport,
    private readonly server: NetconfServer,
  ) {
    this.author = { user, door: 'netconf', address, sessionId: id };
    this.helloTimer = setTimeout(() => this.end('timeout', 'no hello came'), HELLO_TIMEOUT_MILLISECONDS);
    void transport.closed.then(() => this.end('dropped'));
  }

  /** RFC 6241 knows `malformed-message` only from base:1.1 on. */
  get isBase11(): boolean {
    return this.deframer.framing === 'chunked';
  }

  async run(): Promise<void> {
    try {
      await this.send([serverHello(this.server.capabilities, this.id)]);
      for await (const bytes of this.transport.input) {
        for (const piece of this.deframer.push(bytes)) {
          if (this.hasEnded()) return;
          if (piece === END) await this.receive(this.takeMessage());
          else this.read(piece);
        }
      }
      this.end('dropped');
    } catch (error) {
      if (error instanceof FramingError) {
        await this.send(
          this.server.answer(this, {
            root: undefined,
            fault: new RpcError('malformed-message', error.message),
          }),
        );
      } else if (!(error instanceof UserError)) {
        this.server.logFailure(error);
      }
      this.end(
        this.phase === 'hello' ? 'bad-hello' : 'other',
        error instanceof UserError ? error.message : 'internal error',
      );
    }
  }

  /** Ends the session once the reply to the current request is sent. */
  closeAfterReply(): void {
    this.phase = 'closing';
    this.server.release(this, 'closed');
  }

  end(reason: Termination, complaint?: string): void {
    if (this.hasEnded()) return;
    if (this.phase !== 'closing') this.server.release(this, reason, complaint);
    this.phase = 'ended';
    clearTimeout(this.helloTimer);
    this.transport.close(complaint);
  }

  private hasEnded(): boolean {
    return this.phase === 'ended';
  }

  private read(piece: Buffer): void {
    const reader = this.currentReader();
    reader.write(piece);
    // A client that skips the hello may be sending chunks, and then no end marker would ever come.
    if (this.phase === 'hello' && reader.failure) throw reader.failure;
  }

  private currentReader(): MessageReader {
    const limit = this.phase === 'hello' ? MAX_HELLO_BYTES : MAX_MESSAGE_BYTES;
    return (this.reader ??= new MessageReader(this.server.device.schema, limit));
  }

  private takeMessage(): Message {
    const message = this.currentReader().end();
    this.reader = undefined;
    return message;
  }

  private async receive(message: Message): Promise<void> {
    if (this.phase === 'hello') {
      if (message.fault) throw message.fault;
      this.deframer.framing = negotiate(message.root);
      clearTimeout(this.helloTimer);
      this.phase = 'open';
      return;
    }
    await this.send(this.server.answer(this, message));
    if (this.phase === 'closing') this.end('closed');
    // A client that pipelines must not keep the others waiting.
    await nextTurn();
  }

  private async send(pieces: Reply): Promise<void> {
    const { framing } = this.deframer;
    let text = '';
    for (const piece of pieces) {
      text += piece;
      if (text.length < WRITE_LENGTH) continue;
      await this.transport.write(frame(framing, text, false));
      await nextTurn();
      if (this.hasEnded()) return;
      text = '';
    }
    await this.transport.write(frame(framing, text, true));
  }
}
