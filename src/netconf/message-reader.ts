import { errorCode } from '../common/errors.js';
import { LimitError, limits } from '../common/limits.js';
import { RequestShare } from '../common/request-memory.js';
import { XmlEditReader } from '../data/encoding/read-xml.js';
import { RpcError } from '../data/rpc-error.js';
import { NodeCounter, XmlElement } from '../xml/element.js';
import { NETCONF_NAMESPACE } from '../xml/namespaces.js';
import {
  type ElementHandler,
  skipElement,
  XmlLimitError,
  XmlReader,
  XmlSyntaxError,
  type XmlTag,
} from '../xml/reader.js';
import type { Schema } from '../yang/schema.js';
import { NMDA_NAMESPACE } from './namespaces.js';
import { EXCERPT_LENGTH } from './rpc-log/excerpt.js';

/** A received message. If it could not be read, `error` says why, and `root` has at most its start tag. */
export type Message = { readonly firstBytes?: readonly Buffer[] } & (
  | { readonly root: XmlElement; readonly error?: undefined }
  | { readonly root: XmlElement | undefined; readonly error: RpcError }
);

/** The parameters that hold configuration. It can be large, so it is turned into edits as it arrives. */
const CONFIG_PARAMETERS = new Set([
  '/rpc/edit-config/config',
  '/rpc/edit-data/config',
  '/rpc/copy-config/source/config',
  '/rpc/validate/source/config',
]);

export class ConfigParameter extends XmlElement {
  readonly reader: XmlEditReader;

  constructor(tag: XmlTag, { modules, root }: Schema) {
    super(tag);
    this.reader = new XmlEditReader(modules, root, { isBulk: true });
  }
}

class EnvelopeElement extends XmlElement {
  constructor(
    tag: XmlTag,
    private readonly path: string,
    private readonly schema: Schema,
    counter: NodeCounter | undefined,
  ) {
    super(tag, counter);
  }

  override open(tag: XmlTag): ElementHandler {
    const path = `${this.path}/${tag.name}`;
    const isEditData = tag.namespace === NMDA_NAMESPACE && path.startsWith('/rpc/edit-data');
    if (!(isBase(tag) || isEditData) || tag.name === 'filter') return super.open(tag);
    const child = CONFIG_PARAMETERS.has(path)
      ? new ConfigParameter(tag, this.schema)
      : new EnvelopeElement(tag, path, this.schema, this.counter);
    this.adopt(child);
    return child instanceof ConfigParameter ? child.reader : child;
  }
}

/**
 * Whether an element is in the NETCONF namespace. No namespace counts too, since scripts often put unprefixed
 * elements inside `<nc:rpc>`.
 */
export function isBase({ namespace }: XmlTag): boolean {
  return namespace === NETCONF_NAMESPACE || namespace === '';
}

/** Reads one message as its bytes arrive. After an error it keeps only the start tag, which the reply needs. */
export class MessageReader {
  /** Whoever answers the message releases it. */
  readonly share = new RequestShare();
  private readonly decoder = new TextDecoder('utf-8', { fatal: true });
  private xml: XmlReader | undefined;
  private root: XmlElement | undefined;
  private error: RpcError | undefined;
  private size = 0;
  private hasPassedLimit = false;
  private readonly first: Buffer[] = [];

  constructor(
    schema: Schema,
    private readonly sizeLimit: 'hello-size' | 'message-size',
  ) {
    const open = (tag: XmlTag): ElementHandler =>
      (this.root = new EnvelopeElement(tag, `/${tag.name}`, schema, new NodeCounter('message-nodes')));
    this.xml = new XmlReader({ ...skipElement, open });
  }

  /** Set as soon as the message is known to be invalid, which may be before its end. */
  get failure(): RpcError | undefined {
    return this.error;
  }

  /** Whether the message has passed a limit, or has announced that it will. `refusal` then gives the error. */
  get isPastLimit(): boolean {
    return this.hasPassedLimit;
  }

  /** Whether the start tag, which has the message-id, may still come. */
  get awaitsStartTag(): boolean {
    return !this.root && !this.error;
  }

  /** Takes note that at least `size` more bytes are to come. */
  expect(size: number): void {
    if (this.size + size > limits[this.sizeLimit]) this.hasPassedLimit = true;
  }

  /** Waits until the process has room for `size` more bytes. If that takes too long, the message is past a limit. */
  async waitForRoom(size: number): Promise<void> {
    try {
      if (this.xml) await this.share.grow(size);
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      this.giveUp(new RpcError('resource-denied', error.message), true);
    }
  }

  /** If the client stalls from now on, the message is past a limit, and `onStall` is called. */
  expectMore(onStall: () => void): void {
    this.share.expectMore(({ message }) => {
      this.giveUp(new RpcError('resource-denied', message), true);
      onStall();
    });
  }

  write(bytes: Buffer): void {
    if (this.size <= EXCERPT_LENGTH) this.first.push(bytes.subarray(0, EXCERPT_LENGTH + 1));
    const room = limits[this.sizeLimit] - this.size;
    this.expect(bytes.length);
    this.size += bytes.length;
    this.attempt((xml) => {
      // The part within the limit is still parsed, since the error reply needs the message-id.
      xml.read(this.decoder.decode(bytes.subarray(0, room), { stream: true }));
      if (bytes.length > room) this.refuseSize();
      if (xml.elementCount > limits['config-nodes']) {
        throw new LimitError('config-nodes', 'the message has more than %s elements');
      }
    });
  }

  end(): Message {
    this.share.stopExpecting();
    this.attempt((xml) => {
      xml.read(this.decoder.decode());
      xml.close();
    });
    const { root, error, first: firstBytes } = this;
    return root && !error
      ? { root, firstBytes }
      : { root, firstBytes, error: error ?? new RpcError('malformed-message', 'the message is empty') };
  }

  /** Gives up a message that is past a limit, before its end. The rest of it is skipped. */
  refusal(): Message {
    this.attempt(() => this.refuseSize());
    return this.end();
  }

  private refuseSize(): never {
    throw new LimitError(this.sizeLimit, 'the message is larger than %s');
  }

  private attempt(step: (xml: XmlReader) => void): void {
    try {
      if (this.xml) step(this.xml);
    } catch (error) {
      this.giveUp(asRpcError(error), error instanceof LimitError || error instanceof XmlLimitError);
    }
  }

  private giveUp(error: RpcError, isPastLimit: boolean): void {
    this.error = error;
    this.hasPassedLimit ||= isPastLimit;
    this.xml = undefined;
    this.root &&= new XmlElement(this.root.tag);
    this.share.release();
  }
}

function asRpcError(error: unknown): RpcError {
  if (error instanceof LimitError) return new RpcError('too-big', error.message);
  if (error instanceof XmlSyntaxError) {
    const message = `the message is not well-formed XML: line ${error.line}: ${error.message}`;
    return new RpcError('malformed-message', message);
  }
  if (errorCode(error) !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
  return new RpcError('malformed-message', 'the message is not UTF-8, as RFC 6241 section 3 requires');
}
