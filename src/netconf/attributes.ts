import { RpcError } from '../data/rpc-error.js';
import { XML_NAMESPACE } from '../xml/namespaces.js';
import type { XmlAttribute, XmlTag } from '../xml/reader.js';
import { qualifiedName } from '../xml/writer.js';

/** XML tools add attributes such as `xml:lang` and `xsi:schemaLocation`, which ask nothing of the server. */
const IGNORED_NAMESPACES = [XML_NAMESPACE, 'http://www.w3.org/2001/XMLSchema-instance'];

/** Throws `unknown-attribute` (RFC 6241 appendix A) if an element of a request has one that is not known. */
export function checkAttributes(tag: XmlTag, isKnown?: (attribute: XmlAttribute) => boolean): void {
  const unknown = tag.attributes.find(
    (each) => !IGNORED_NAMESPACES.includes(each.namespace) && !isKnown?.(each),
  );
  if (!unknown) return;
  throw new RpcError('unknown-attribute', `${tag.name} has the unknown attribute ${qualifiedName(unknown)}`, {
    type: 'protocol',
    element: tag,
    info: { 'bad-attribute': unknown.name, 'bad-element': tag.name },
  });
}
