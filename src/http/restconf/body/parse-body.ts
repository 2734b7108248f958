import { isUtf8 } from 'node:buffer';
import { LimitError } from '../../../common/limits.js';
import { isPauseDue, type Work } from '../../../common/work.js';
import { parseJson } from '../../../data/encoding/json-syntax.js';
import { RpcError } from '../../../data/rpc-error.js';
import { NodeCounter, XmlElement } from '../../../xml/element.js';
import { skipElement, XmlReader, XmlSyntaxError, type XmlTag } from '../../../xml/reader.js';
import type { ModuleSet } from '../../../yang/module-set.js';
import type { Encoding } from '../../rest/media.js';
import type { BodyNode } from './body-node.js';
import { JsonBody } from './json-body.js';
import { XmlBody } from './xml-body.js';

const PIECE_LENGTH = 4096;

/** @throws RpcError if the body is not UTF-8 (RFC 8040 section 5.2), not well-formed, or too large. */
export function* parseBody(bytes: Buffer, encoding: Encoding, modules: ModuleSet): Work<BodyNode> {
  if (!isUtf8(bytes)) throw new RpcError('malformed-message', 'the body is not UTF-8');
  const text = new TextDecoder().decode(bytes);
  return encoding === 'json'
    ? new JsonBody(yield* parseJson(text), modules)
    : new XmlBody(yield* parseDocument(text), modules);
}

function* parseDocument(text: string): Work<XmlElement[]> {
  const counter = new NodeCounter('body-nodes');
  const elements: XmlElement[] = [];
  const open = (tag: XmlTag): XmlElement => {
    const element = new XmlElement(tag, counter);
    elements.push(element);
    return element;
  };
  const reader = new XmlReader({ ...skipElement, open });
  try {
    for (let at = 0; at < text.length; at += PIECE_LENGTH) {
      reader.read(text.slice(at, at + PIECE_LENGTH));
      if (isPauseDue()) yield;
    }
    reader.close();
  } catch (error) {
    if (error instanceof LimitError) throw new RpcError('too-big', error.message);
    if (!(error instanceof XmlSyntaxError)) throw error;
    throw new RpcError('malformed-message', `not well-formed XML: ${error.message}`, { line: error.line });
  }
  return elements;
}
