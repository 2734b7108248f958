import { trimSpace } from '../../xml/element.js';
import { NETCONF_NAMESPACE } from '../../xml/namespaces.js';
import { type ElementHandler, skipElement, XmlReader, type XmlTag } from '../../xml/reader.js';
import type { Schema } from '../../yang/schema.js';
import type { EditDocument } from '../edit.js';
import { RpcError } from '../rpc-error.js';
import type { ReadOptions } from './edit-builder.js';
import { type JsonNode, parseJson } from './json-syntax.js';
import { readJson } from './read-json.js';
import { XmlEditReader } from './read-xml.js';

const NSO_NAMESPACE = 'http://tail-f.com/ns/ncs';
const ENVELOPES = ['config', 'data', 'rpc-reply'];
const ENVELOPE_NAMESPACES = [
  '',
  NETCONF_NAMESPACE,
  'http://tail-f.com/ns/config/1.0',
  'http://tail-f.com/ns/rest',
  'urn:ietf:params:xml:ns:yang:ietf-restconf',
  NSO_NAMESPACE,
];
const JSON_ENVELOPES = ['data', 'config', 'ietf-restconf:data', 'tailf-ncs:config'];

function severalDevices(line: number): RpcError {
  return new RpcError('bad-element', 'this export holds a second device; export only the one to simulate', {
    line,
  });
}

/** Reads top-level nodes: bare, in any of the usual envelopes, or in NSO's export of one device. */
export function readXmlDocument(text: string, { modules, root }: Schema, options: ReadOptions): EditDocument {
  const content = new XmlEditReader(modules, root, { ...options, ignoreUnknownAttributes: true });
  const only = (name: string, inside: (tag: XmlTag) => ElementHandler): ElementHandler => ({
    ...skipElement,
    open: (tag) => (tag.name === name ? inside(tag) : skipElement),
  });
  let deviceCount = 0;
  const device = ({ line }: XmlTag): ElementHandler => {
    if (++deviceCount > 1) throw severalDevices(line);
    return only('config', () => envelope);
  };
  const envelope: ElementHandler = {
    open(tag) {
      const { name, namespace, line } = tag;
      if (root.content.child(namespace, name)) return content.open(tag);
      if (ENVELOPES.includes(name) && ENVELOPE_NAMESPACES.includes(namespace)) return envelope;
      if (name === 'devices' && namespace === NSO_NAMESPACE) return only('device', device);
      if (name === 'device' && namespace === NSO_NAMESPACE) return device(tag);
      if (name === 'rpc-error') {
        throw new RpcError('bad-element', 'this reply holds an error, not data', { line });
      }
      return content.open(tag);
    },
    text(words) {
      if (trimSpace(words) !== '') {
        throw new RpcError('bad-element', 'there is text outside the data', { line: reader.line });
      }
    },
    close: () => undefined,
  };
  const reader = new XmlReader(envelope, { fragment: true });
  // A fragment cannot have an XML declaration. Saved from a NETCONF 1.0 session, a reply still has its end mark.
  const undeclared = text.replace(/^\s*<\?xml\s[^>]*\?>/, (declaration) => declaration.replace(/[^\n]/g, ''));
  reader.read(undeclared.replace(/\]\]>\]\]>\s*$/, ''));
  reader.close();
  return content.document;
}

/** The same for JSON. */
export function readJsonDocument(
  text: string,
  { modules, root }: Schema,
  options: ReadOptions,
): EditDocument {
  const member = (json: JsonNode | undefined, ...names: string[]): JsonNode | undefined =>
    json?.kind === 'object' ? json.members.find(([name]) => names.includes(name))?.[1] : undefined;
  const unwrap = (json: JsonNode): JsonNode => {
    if (json.kind !== 'object' || json.members.length !== 1) return json;
    const devices = member(member(json, 'tailf-ncs:devices'), 'device') ?? member(json, 'tailf-ncs:device');
    const [device, second] = devices?.kind === 'array' ? devices.items : [devices];
    if (second) throw severalDevices(second.line);
    const envelopes = JSON_ENVELOPES.filter((name) => root.content.named(name).length === 0);
    const inner = member(device, 'config') ?? member(json, ...envelopes);
    return inner ? unwrap(inner) : json;
  };
  return readJson(unwrap(parseJson(text)), modules, root, options);
}
