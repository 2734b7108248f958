import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf } from '../../common/errors.js';
import { Timer } from '../../common/timer.js';
import { descend, textAt, trimSpace, XmlElement } from '../../xml/element.js';
import { NETCONF_NAMESPACE } from '../../xml/namespaces.js';
import { type ElementHandler, skipElement, XmlReader, XmlSyntaxError } from '../../xml/reader.js';
import { textElement } from '../../xml/writer.js';
import type { RootNode } from '../../yang/nodes.js';
import { maskErrorMessage, maskXPath } from '../../yang/secrets/mask-xpath.js';
import { Deframer, END, frame, FramingError } from '../framing.js';
import { BASE_1_0, BASE_1_1 } from '../hello.js';
import { ConnectionError, RemoteError } from './errors.js';

const hello = (bases: readonly string[]): string =>
  `<hello xmlns="${NETCONF_NAMESPACE}"><capabilities>${bases.map((each) => textElement('capability', each)).join('')}</capabilities></hello>`;
/** netconfd loses a request that arrives together with the hello. */
const YUMA_PAUSE = 250;

export interface ClientReply {
  readonly element: XmlElement;
  /** As it was received. */
  readonly text: string;
}

/** The client's side of a session. Requests may be pipelined, and are answered in order. */
export class NetconfClient {
  capabilities: readonly string[] = [];
  sessionId: string | undefined;
  /** The device's schema, once it is known. It tells which keys in an error are secrets. */
  schemaRoot: RootNode | undefined;
  private readonly deframer = new Deframer();
  private readonly messages: AsyncIterator<string>;
  private readonly silence = new Timer();
  private hasTimedOut = false;
  private lastId = 0;
  private lastReply: Promise<unknown> = Promise.resolve();
  private hasFailed = false;

  /** `timeout` is how long the device may stay silent while a reply is due, in milliseconds. */
  private constructor(
    private readonly link: Duplex,
    private readonly timeout: number,
  ) {
    this.messages = this.read();
  }

  static async open(link: Duplex, timeout: number, bases = [BASE_1_0, BASE_1_1]): Promise<NetconfClient> {
    const client = new NetconfClient(link, timeout);
    // Wait for the server's hello, since netconfd can lose one that comes before its own. This cannot
    // deadlock: a server must not wait for ours (RFC 6241 section 8.1).
    const { element } = await client.receive();
    link.write(frame('end-of-message', hello(bases), true));
    client.sessionId = textAt(element, 'session-id');
    client.capabilities = descend(element, 'capabilities/capability').map(({ content }) =>
      trimSpace(content),
    );
    if (client.has(BASE_1_1) && bases.includes(BASE_1_1)) client.deframer.framing = 'chunked';
    else if (!client.has(BASE_1_0)) throw new ConnectionError('its first message is not a NETCONF hello');
    if (client.isYuma) await sleep(YUMA_PAUSE);
    return client;
  }

  /** False once the connection is lost, or a reply has not come or could not be read. */
  get isUsable(): boolean {
    return !this.hasFailed;
  }

  private get isYuma(): boolean {
    return this.capabilities.some((each) => each.includes('//netconfcentral.org/'));
  }

  /** Takes a whole URI, or the name of one of RFC 6241's capabilities in any version. */
  has(capability: string): boolean {
    const standard = `urn:ietf:params:netconf:capability:${capability}:`;
    return this.capabilities.some((each) => each.split('?')[0] === capability || each.startsWith(standard));
  }

  /** Throws a `RemoteError` if the device refuses. The content of `<data>` goes to `data`, if that is given. */
  async rpc(operation: string, data?: ElementHandler): Promise<ClientReply> {
    const start = `<rpc xmlns="${NETCONF_NAMESPACE}" message-id="${++this.lastId}">`;
    const send = (): void => {
      if (this.isUsable) this.link.write(frame(this.deframer.framing, `${start}${operation}</rpc>`, true));
    };
    // netconfd can lose a message that arrives together with another, so it gets one at a time.
    const { isYuma } = this;
    if (!isYuma) send();
    const received = this.lastReply.then(() => {
      if (!this.isUsable) throw new ConnectionError('it closed the connection');
      if (isYuma) send();
      return this.receive(data);
    });
    this.lastReply = received.catch(() => (this.hasFailed = true));
    const reply = await received;
    const { name } = reply.element.tag;
    if (name !== 'rpc-reply') throw new ConnectionError(`it sent <${name}> in place of a reply`);
    const error = descend(reply.element, 'rpc-error').find(
      (each) => textAt(each, 'error-severity') !== 'warning',
    );
    if (!error) return reply;
    const path = textAt(error, 'error-path') ?? '';
    const message = textAt(error, 'error-message') ?? 'no message';
    const words = [
      path && `for ${maskXPath(path, this.schemaRoot)}`,
      maskErrorMessage(message, path, this.schemaRoot),
    ];
    throw new RemoteError(textAt(error, 'error-tag') ?? 'operation-failed', words.filter(Boolean).join(': '));
  }

  /** Sends a whole message as it is, and gives the next one that is not a notification, even an error. */
  async exchange(message: string): Promise<ClientReply> {
    this.link.write(frame(this.deframer.framing, message, true));
    for (;;) {
      const reply = await this.receive();
      if (reply.element.tag.name !== 'notification') return reply;
    }
  }

  /** The elements at `path` in what a subtree filter selects. */
  async get(filter: string, path: string): Promise<XmlElement[]> {
    return descend((await this.rpc(`<get><filter>${filter}</filter></get>`)).element, `data/${path}`);
  }

  private async receive(data?: ElementHandler): Promise<ClientReply> {
    this.watchSilence();
    try {
      const next = await this.messages.next();
      if (next.done) throw new ConnectionError('it closed the connection');
      return { element: parseMessage(next.value, data), text: next.value };
    } catch (error) {
      if (this.hasTimedOut) throw new ConnectionError(`it sent nothing for ${this.timeout / 1000} s`);
      if (error instanceof XmlSyntaxError || error instanceof FramingError) {
        throw new ConnectionError(`it sent a malformed message: ${error.message}`);
      }
      throw error instanceof ConnectionError ? error : new ConnectionError(causeOf(error));
    } finally {
      this.silence.clear();
    }
  }

  private watchSilence(): void {
    this.silence.set(this.timeout, () => {
      this.hasTimedOut = true;
      this.link.push(null);
    });
  }

  private async *read(): AsyncGenerator<string> {
    let pieces: Buffer[] = [];
    for await (const bytes of this.link as AsyncIterable<Buffer>) {
      this.watchSilence();
      for (const piece of this.deframer.push(bytes)) {
        if (piece !== END) pieces.push(piece);
        else {
          yield Buffer.concat(pieces).toString();
          pieces = [];
        }
      }
    }
  }
}

function parseMessage(text: string, data: ElementHandler | undefined): XmlElement {
  const found: XmlElement[] = [];
  const reader = new XmlReader({
    ...skipElement,
    open(tag) {
      const top = new XmlElement(tag);
      found.push(top);
      return { ...skipElement, open: (child) => (data && child.name === 'data' ? data : top.open(child)) };
    },
  });
  reader.read(text);
  reader.close();
  if (!found[0]) throw new ConnectionError('it sent an empty message');
  return found[0];
}
