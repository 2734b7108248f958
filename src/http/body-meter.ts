import { errorCode } from '../common/errors.js';
import { LimitError } from '../common/limits.js';
import { JsonMeter } from '../data/encoding/json-size.js';
import { RpcError } from '../data/rpc-error.js';
import { NodeCounter, withoutDeclaration } from '../xml/element.js';
import {
  type ElementHandler,
  skipElement,
  XmlLimitError,
  XmlReader,
  XmlSyntaxError,
  type XmlTag,
} from '../xml/reader.js';

/** Enough for an XML declaration. */
const HEAD_LENGTH = 256;

/**
 * Holds a body against the limits on XML and JSON while it arrives, and keeps none of it. It gives up on a body
 * that is malformed or not UTF-8: the parser, which checks the same limits, deals with that at the end.
 */
export class BodyMeter {
  private readonly decoder = new TextDecoder('utf-8', { fatal: true });
  private head = '';
  private meter: JsonMeter | XmlReader | undefined;
  private hasGivenUp = false;

  /** @throws RpcError once the body is past a limit. */
  write(bytes: Buffer): void {
    // UTF-16 can pass for UTF-8, but for its zero bytes.
    if ((this.hasGivenUp ||= bytes.includes(0))) return;
    try {
      this.read(this.decoder.decode(bytes, { stream: true }));
    } catch (error) {
      if (error instanceof LimitError) throw new RpcError('too-big', error.message);
      if (error instanceof XmlLimitError) {
        throw new RpcError('malformed-message', `not well-formed XML: ${error.message}`, {
          line: error.line,
        });
      }
      this.hasGivenUp =
        error instanceof XmlSyntaxError || errorCode(error) === 'ERR_ENCODING_INVALID_ENCODED_DATA';
      if (!this.hasGivenUp) throw error;
    }
  }

  private read(text: string): void {
    if (this.meter) return this.meter.read(text);
    const head = this.head + text;
    const start = head.trimStart();
    if ('<?xml'.startsWith(start) || (start.length < HEAD_LENGTH && /^<\?[^>]*$/.test(start))) {
      this.head = head.slice(-HEAD_LENGTH);
      return;
    }
    this.meter = start.startsWith('<')
      ? new XmlReader(counting(new NodeCounter('body-nodes')), { fragment: true })
      : new JsonMeter();
    this.meter.read(withoutDeclaration(head));
  }
}

function counting(counter: NodeCounter, parent?: XmlTag): ElementHandler {
  const open = (tag: XmlTag): ElementHandler => {
    counter.add(tag, parent);
    return counting(counter, tag);
  };
  return { ...skipElement, open };
}
