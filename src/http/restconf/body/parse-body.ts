import { isUtf8 } from 'node:buffer';
import { LimitError } from '../../../common/limits.js';
import type { Work } from '../../../common/work.js';
import { parseJson } from '../../../data/encoding/json-syntax.js';
import { RpcError } from '../../../data/rpc-error.js';
import { NodeCounter, readElements, type XmlElement } from '../../../xml/element.js';
import { XmlSyntaxError } from '../../../xml/reader.js';
import type { ModuleSet } from '../../../yang/module-set.js';
import type { Encoding } from '../../rest/media.js';
import type { BodyNode } from './body-node.js';
import { JsonBody } from './json-body.js';
import { XmlBody } from './xml-body.js';

/** @throws RpcError if the body is not UTF-8 (RFC 8040 section 5.2), not well-formed, or too large. */
export function* parseBody(bytes: Buffer, encoding: Encoding, modules: ModuleSet): Work<BodyNode> {
  if (!isUtf8(bytes)) throw new RpcError('malformed-message', 'the body is not UTF-8');
  const text = new TextDecoder().decode(bytes);
  return encoding === 'json'
    ? new JsonBody(yield* parseJson(text), modules)
    : new XmlBody(yield* parseDocument(text), modules);
}

function* parseDocument(text: string): Work<XmlElement[]> {
  try {
    return yield* readElements(text, new NodeCounter('body-nodes'), { fragment: false });
  } catch (error) {
    if (error instanceof LimitError) throw new RpcError('too-big', error.message);
    if (!(error instanceof XmlSyntaxError)) throw error;
    throw new RpcError('malformed-message', `not well-formed XML: ${error.message}`, { line: error.line });
  }
}
