import { UserError } from '../common/errors.js';
import { trimSpace, type XmlElement } from '../xml/element.js';
import { NETCONF_NAMESPACE } from '../xml/namespaces.js';
import { textElement } from '../xml/writer.js';
import type { Framing } from './framing.js';
import { isBase } from './message-reader.js';
import { XML_DECLARATION } from './reply.js';

export const BASE_1_0 = 'urn:ietf:params:netconf:base:1.0';
export const BASE_1_1 = 'urn:ietf:params:netconf:base:1.1';
/** Some clients, such as npm's `netconf`, offer NETCONF's XML namespace in place of the base:1.0 capability. */
const BASE_1_0_SPELLINGS = [BASE_1_0, NETCONF_NAMESPACE];

export function serverHello(capabilities: readonly string[], sessionId: number): string {
  const lines = capabilities.map((capability) => `${textElement('capability', capability)}\n`).join('');
  return (
    `${XML_DECLARATION}<hello xmlns="${NETCONF_NAMESPACE}">\n` +
    `<capabilities>\n${lines}</capabilities>\n<session-id>${sessionId}</session-id>\n</hello>`
  );
}

/** Reads a client's hello (RFC 6241 section 8.1), and gives the framing that follows from it. */
export function negotiateFraming(hello: XmlElement): Framing {
  const named = (parent: XmlElement, name: string): XmlElement[] =>
    parent.children.filter(({ tag }) => tag.name === name && isBase(tag));
  if (hello.tag.name !== 'hello' || !isBase(hello.tag)) {
    throw new UserError(`a session must begin with <hello xmlns="${NETCONF_NAMESPACE}">`);
  }
  if (named(hello, 'session-id').length > 0) {
    throw new UserError("a client's hello must not have a session-id");
  }
  const capabilities = named(hello, 'capabilities')
    .flatMap((list) => named(list, 'capability'))
    .map(({ content }) => trimSpace(content).split('?')[0]);
  if (capabilities.includes(BASE_1_1)) return 'chunked';
  if (BASE_1_0_SPELLINGS.some((each) => capabilities.includes(each))) return 'end-of-message';
  throw new UserError(`the hello offers neither ${BASE_1_0} nor ${BASE_1_1}`);
}
