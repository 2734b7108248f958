import { extname } from 'node:path';
import { formatLocation, type Warn } from '../../common/errors.js';
import { trimSpace, withoutDeclaration } from '../../xml/element.js';
import { NETCONF_NAMESPACE } from '../../xml/namespaces.js';
import {
  type ElementHandler,
  skipElement,
  XmlReader,
  XmlSyntaxError,
  type XmlTag,
} from '../../xml/reader.js';
import type { ModuleSet } from '../../yang/module-set.js';
import type { InnerNode } from '../../yang/nodes.js';
import type { EditDocument } from '../edit/edit.js';
import { annotationFilterFor } from '../encoding/annotations.js';
import type { Dialect } from '../encoding/dialect.js';
import type { ReadOptions } from '../encoding/edit-builder.js';
import { type JsonNode, memberOf, parseJson } from '../encoding/json-syntax.js';
import { readJson } from '../encoding/read-json.js';
import { XmlEditReader } from '../encoding/read-xml.js';
import { RpcError } from '../rpc-error.js';
import { parseYaml } from './yaml-syntax.js';

/** What a file is to hold: the content of `node`, which is the root or the output of an operation. */
export interface Expected {
  readonly modules: ModuleSet;
  readonly node: InnerNode;
  readonly withState: boolean;
  readonly dialect?: Dialect;
}

const NSO_NAMESPACE = 'http://tail-f.com/ns/ncs';
const REPLY_ENVELOPES = ['data', 'rpc-reply', 'output'];
const ENVELOPES = ['config', ...REPLY_ENVELOPES];
const ENVELOPE_NAMESPACES = [
  '',
  NETCONF_NAMESPACE,
  'http://tail-f.com/ns/config/1.0',
  'http://tail-f.com/ns/rest',
  'urn:ietf:params:xml:ns:yang:ietf-restconf',
  NSO_NAMESPACE,
];
/** What a server says about itself in the reply to a `<get>`. */
const SERVER_STATE =
  /^urn:ietf:params:xml:ns:(?:yang:ietf-netconf-monitoring|yang:ietf-yang-library|netmod:notification)$/;

/** Reads XML, JSON or YAML: bare nodes, any of the usual envelopes, or NSO's export of one device. */
export function readDocument(file: string, text: string, expected: Expected, warn: Warn): EditDocument {
  const reader = new DocumentReader(file, expected, warn);
  const first = /\S/.exec(text)?.[0];
  const extension = extname(file).toLowerCase();
  try {
    if (first === undefined && expected.node.kind !== 'root') return { edits: [], errors: [] };
    if (first === undefined) throw new RpcError('malformed-message', 'is empty', { line: 1 });
    if (first === '<') return reader.xml(text);
    if (extension === '.yaml' || extension === '.yml') return reader.json(parseYaml(text));
    if (first === '{' || extension === '.json') return reader.json(parseJson(text));
    throw new RpcError('malformed-message', 'is neither XML nor JSON, and is not named .yaml', { line: 1 });
  } catch (error) {
    if (error instanceof RpcError) return { edits: [], errors: [error] };
    if (!(error instanceof XmlSyntaxError)) throw error;
    const { message, line } = error;
    return {
      edits: [],
      errors: [new RpcError('malformed-message', `not well-formed XML: ${message}`, { line })],
    };
  }
}

class DocumentReader {
  private readonly options: ReadOptions;
  private readonly skipped = new Set<string>();
  /** The reply to a `<get>` has state in it. Anywhere else, state in a configuration is a mistake. */
  private isReply = false;

  constructor(
    private readonly file: string,
    private readonly expected: Expected,
    private readonly warn: Warn,
  ) {
    this.options = {
      dialect: expected.dialect,
      annotationFilter: annotationFilterFor(file, warn),
      state: expected.withState ? 'keep' : ({ name }, line) => this.skipState(name, line),
    };
  }

  xml(text: string): EditDocument {
    const { modules, node } = this.expected;
    const content = new XmlEditReader(modules, node, this.options);
    const only = (name: string, inside: (tag: XmlTag) => ElementHandler): ElementHandler => ({
      ...skipElement,
      open: (tag) => (tag.name === name ? inside(tag) : skipElement),
    });
    // A reply saved from a NETCONF 1.0 session may still end with the `]]>]]>` delimiter.
    const body = withoutDeclaration(text).replace(/\]\]>\]\]>\s*$/, '');
    // If a module refers to tailf-ncs, the schema has NSO's `devices` too. Only the content then tells an
    // export from data.
    const isExport = node.content.child(NSO_NAMESPACE, 'devices') !== undefined && holdsDeviceConfig(body);
    let deviceCount = 0;
    const device = ({ line }: XmlTag): ElementHandler => {
      if (++deviceCount > 1) throw severalDevices(line);
      return only('config', () => envelope);
    };
    const envelope: ElementHandler = {
      open: (tag) => {
        const { name, namespace, line } = tag;
        const startsExport =
          isExport && deviceCount === 0 && name === 'devices' && namespace === NSO_NAMESPACE;
        if (node.content.child(namespace, name) && !startsExport) return content.open(tag);
        const mayWrap = ENVELOPE_NAMESPACES.includes(namespace) || namespace === node.module?.namespace;
        if (mayWrap && this.enter(name)) return envelope;
        if (name === 'devices' && namespace === NSO_NAMESPACE) return only('device', device);
        if (name === 'device' && namespace === NSO_NAMESPACE) return device(tag);
        if (name === 'rpc-error') {
          throw new RpcError('bad-element', 'this reply holds an error, not data', { line });
        }
        const isBeside =
          (mayWrap && name === 'ok' && node.kind !== 'root') ||
          (SERVER_STATE.test(namespace) && this.skipState(name, line));
        return isBeside ? skipElement : content.open(tag);
      },
      text(words) {
        if (trimSpace(words) !== '') {
          throw new RpcError('bad-element', 'there is text outside the data', { line: reader.line });
        }
      },
      close: () => undefined,
    };
    const reader = new XmlReader(envelope, { fragment: true });
    reader.read(body);
    reader.close();
    return content.document;
  }

  json(json: JsonNode): EditDocument {
    const { modules, node } = this.expected;
    return readJson(this.unwrap(json), modules, node, this.options);
  }

  private unwrap(json: JsonNode): JsonNode {
    const [only, second] = json.kind === 'object' ? json.members : [];
    if (!only || second) return json;
    const devices =
      memberOf(memberOf(json, 'tailf-ncs:devices'), 'device') ?? memberOf(json, 'tailf-ncs:device');
    const [device, secondDevice] = devices?.kind === 'array' ? devices.items : [devices];
    if (secondDevice) throw severalDevices(secondDevice.line);
    const name = only[0].replace(/^.*:/, '');
    const isEnvelope = this.expected.node.content.named(name).length === 0 && this.enter(name);
    const inner = isEnvelope ? only[1] : memberOf(device, 'config');
    return inner ? this.unwrap(inner) : json;
  }

  /** Whether `name` is that of an envelope. */
  private enter(name: string): boolean {
    this.isReply ||= REPLY_ENVELOPES.includes(name);
    return ENVELOPES.includes(name);
  }

  private skipState(name: string, line: number | undefined): boolean {
    if (!this.isReply) return false;
    if (!this.skipped.has(name)) {
      this.warn(`${formatLocation({ file: this.file, line })}: ${name} is state data and is left out`);
    }
    this.skipped.add(name);
    return true;
  }
}

/** Whether some `device` of NSO's has a `config`. */
function holdsDeviceConfig(xml: string): boolean {
  let isFound = false;
  const inside = (isDevice: boolean): ElementHandler => ({
    ...skipElement,
    open({ name, namespace }) {
      isFound ||= isDevice && name === 'config';
      return isFound ? skipElement : inside(name === 'device' && namespace === NSO_NAMESPACE);
    },
  });
  const reader = new XmlReader(inside(false), { fragment: true });
  reader.read(xml);
  reader.close();
  return isFound;
}

function severalDevices(line: number): RpcError {
  return new RpcError('bad-element', 'this export holds a second device; export only the one to simulate', {
    line,
  });
}
