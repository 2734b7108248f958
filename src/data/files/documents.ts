import { extname } from 'node:path';
import { formatLocation, type Warn } from '../../common/errors.js';
import type { Work } from '../../common/work.js';
import { readToEnd, withoutDeclaration } from '../../xml/element.js';
import { NETCONF_NAMESPACE, REST_NAMESPACE } from '../../xml/namespaces.js';
import {
  type ElementHandler,
  skipElement,
  XmlReader,
  XmlSyntaxError,
  type XmlTag,
} from '../../xml/reader.js';
import { formatPath } from '../../yang/instance-path.js';
import type { ModuleSet } from '../../yang/module-set.js';
import type { DataNode, InnerNode } from '../../yang/nodes.js';
import { splitPrefix } from '../../yang/source/statement.js';
import type { EditDocument } from '../edit/edit.js';
import { annotationFilterFor } from '../encoding/annotations.js';
import { type Dialect, findChild, NO_DIALECT } from '../encoding/dialect.js';
import type { ReadOptions } from '../encoding/edit-builder.js';
import { type JsonNode, memberOf, parseJson } from '../encoding/json-syntax.js';
import { readJson } from '../encoding/read-json.js';
import { XmlEditReader } from '../encoding/read-xml.js';
import { RpcError, throwIfAny } from '../rpc-error.js';
import type { Cursor } from '../tree/cursor.js';
import { cliAsJson } from './cli-as-json.js';
import { parseCli } from './cli-syntax.js';
import { maskFilterFor, type Purpose, secretsIn } from './masked-secrets.js';
import {
  deviceConfigIn,
  EXPORT_COMMAND,
  holdsDeviceConfig,
  noDeviceConfig,
  NSO_NAMESPACE,
  severalDevices,
} from './nso-export.js';
import { fromTheTop, parentOfPart, pathOfPart } from './part.js';
import { isAroundData, noBreakSpaceIn, withoutPrompts } from './pasted-text.js';
import { parseYaml } from './yaml-syntax.js';

/** What a file is to hold: the content of `node`, which is the root or the output of an operation. */
export interface Expected {
  readonly modules: ModuleSet;
  readonly node: InnerNode;
  readonly withState: boolean;
  readonly dialect?: Dialect;
  /** Without it, a masked secret is text like any other. */
  readonly purpose?: Purpose | undefined;
  /** The configuration that the file is to replace. A masked secret keeps the value that it has there. */
  readonly running?: Cursor | undefined;
}

const REPLY_ENVELOPES = ['data', 'rpc-reply', 'output', 'collection'];
const ENVELOPES = ['config', ...REPLY_ENVELOPES];
const ENVELOPE_NAMESPACES = [
  '',
  NETCONF_NAMESPACE,
  'http://tail-f.com/ns/config/1.0',
  REST_NAMESPACE,
  'urn:ietf:params:xml:ns:yang:ietf-restconf',
  NSO_NAMESPACE,
];
/** What a server says about itself in the reply to a `<get>`. */
const SERVER_STATE =
  /^urn:ietf:params:xml:ns:(?:yang:ietf-netconf-monitoring|yang:ietf-yang-library|netmod:notification)$/;

export interface FileDocument extends EditDocument {
  /** Set if the file as a whole is refused. Its edits are then of no use. */
  readonly isRefused?: boolean;
}

/**
 * Reads XML, JSON, YAML or the text of NSO's CLI: bare nodes, any of the usual envelopes, or NSO's export of one
 * device, with or without the prompts around it.
 */
export function* readDocument(
  file: string,
  given: string,
  expected: Expected,
  warn: Warn,
): Work<FileDocument> {
  const reader = new DocumentReader(file, expected, warn);
  const extension = extname(file).toLowerCase();
  const text = withoutPrompts(given);
  const first = /\S/.exec(text)?.[0];
  const refused = (error: RpcError): FileDocument => ({ edits: [], errors: [error], isRefused: true });
  /** A no-break space cannot be seen, so it is named in place of the error that it causes. */
  const syntaxError = (error: RpcError): FileDocument =>
    refused((first === '<' || first === '{' ? noBreakSpaceIn(text) : undefined) ?? error);
  try {
    if (first === undefined && expected.node.kind !== 'root') return { edits: [], errors: [] };
    if (first === undefined) {
      const message = given.trim() === '' ? 'is empty' : 'holds prompts or messages, but no data';
      throw new RpcError('malformed-message', message, { line: 1 });
    }
    if (first === '<') {
      const document = yield* reader.xml(text);
      const stray = document.errors.find(({ message }) => /not the text "\s+"$/.test(message));
      return stray ? syntaxError(stray) : document;
    }
    if (extension === '.yaml' || extension === '.yml') return yield* reader.json(parseYaml(given));
    return first === '{' || extension === '.json'
      ? yield* reader.json(yield* parseJson(text))
      : yield* reader.cli(text);
  } catch (error) {
    if (error instanceof RpcError) {
      return error.tag === 'malformed-message' ? syntaxError(error) : refused(error);
    }
    if (!(error instanceof XmlSyntaxError)) throw error;
    const { message, line } = error;
    return syntaxError(new RpcError('malformed-message', `not well-formed XML: ${message}`, { line }));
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
      keepsMask: expected.purpose && maskFilterFor(file, expected.purpose, warn),
      secretAt: expected.running && secretsIn(expected.running),
      state: expected.withState ? 'keep' : ({ name }, line) => this.skipState(name, line),
    };
  }

  *xml(text: string): Work<EditDocument> {
    const { modules, node } = this.expected;
    let content = new XmlEditReader(modules, node, this.options);
    let parent: InnerNode | undefined;
    const openData = (tag: XmlTag): ElementHandler => {
      const { name, namespace, scope, line } = tag;
      if (!parent && scope.resolve('y') === REST_NAMESPACE) {
        this.isReply = true;
        parent = this.parentOf((each) => each.name === name && each.module.namespace === namespace, line);
        content = new XmlEditReader(modules, parent, this.optionsIn(parent));
      }
      parent ??= node;
      return content.open(tag);
    };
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
    const found: { exportLine?: number; hasConfig?: boolean } = {};
    const device = ({ line }: XmlTag): ElementHandler => {
      if (++deviceCount > 1) throw severalDevices(line);
      found.exportLine = line;
      return only('config', () => {
        found.hasConfig = true;
        return envelope;
      });
    };
    const envelope: ElementHandler = {
      open: (tag) => {
        const { name, namespace, line } = tag;
        const startsExport =
          isExport && deviceCount === 0 && name === 'devices' && namespace === NSO_NAMESPACE;
        if (node.content.child(namespace, name) && !startsExport) return openData(tag);
        const mayWrap = ENVELOPE_NAMESPACES.includes(namespace) || namespace === node.module?.namespace;
        if (mayWrap && this.enter(name)) return envelope;
        if (name === 'devices' && namespace === NSO_NAMESPACE) {
          found.exportLine = line;
          return only('device', device);
        }
        if (name === 'device' && namespace === NSO_NAMESPACE) return device(tag);
        if (name === 'rpc-error') {
          throw new RpcError('bad-element', 'this reply holds an error, not data', { line });
        }
        const isBeside =
          (mayWrap && name === 'ok' && node.kind !== 'root') ||
          (SERVER_STATE.test(namespace) && this.skipState(name, line));
        return isBeside ? skipElement : openData(tag);
      },
      text(words) {
        if (words.split('\n').some((each) => each.trim() !== '' && !isAroundData(each))) {
          throw new RpcError('bad-element', 'there is text outside the data', { line: reader.line });
        }
      },
      close: () => undefined,
    };
    const reader = new XmlReader(envelope, { fragment: true });
    yield* readToEnd(reader, body);
    if (found.exportLine !== undefined && !found.hasConfig) throw noDeviceConfig(found.exportLine);
    return this.whole(parent ?? node, content.document);
  }

  json(json: JsonNode): Work<EditDocument> {
    const data = this.unwrap(json);
    const [only, second] = data.kind === 'object' ? data.members : [];
    // A reply of the REST API has one member, which is named with its module.
    const mayBePart = only && !second && only[0].includes(':');
    return this.members(data, mayBePart ? this.parentOfName(only[0], only[1].line) : this.expected.node);
  }

  *cli(text: string): Work<EditDocument> {
    const { node, dialect = NO_DIALECT } = this.expected;
    const { style, statements: all } = parseCli(text);
    const statements = deviceConfigIn(
      all,
      (name) => node.content.named(name).length > 0,
      this.expected.purpose === 'configuration',
    );
    const [first] = statements;
    const name = first?.words[0]?.text ?? '';
    if (all.length === 0) throw new RpcError('malformed-message', 'holds only comments', { line: 1 });
    if (style !== 'c-style') {
      const parent = first && style === 'braces' ? this.parentOfName(name, first.line) : node;
      return yield* this.members(cliAsJson(statements, style, parent, dialect), parent);
    }
    // A NED's annotations can drop and reorder the words of C-style text, so it counts only if all of it fits.
    try {
      const document = yield* this.members(cliAsJson(statements, style, node, dialect), node);
      throwIfAny(document.errors.filter(({ tag }) => tag === 'unknown-element').slice(0, 1));
      return document;
    } catch (error) {
      if (!(error instanceof RpcError)) throw error;
      const problem =
        statements === all && !findChild(node, name, dialect)
          ? "is neither XML nor JSON, is not named .yaml, and is not NSO's CLI text for these modules"
          : `this C-style text does not follow the modules (${error.describe()})`;
      const message = `${problem}; in NSO, "${EXPORT_COMMAND}" gives a file that loads`;
      throw new RpcError('malformed-message', message, { line: error.details.line });
    }
  }

  private *members(json: JsonNode, parent: InnerNode): Work<EditDocument> {
    return this.whole(parent, yield* readJson(json, this.expected.modules, parent, this.optionsIn(parent)));
  }

  private parentOfName(name: string, line: number): InnerNode {
    const { dialect = NO_DIALECT } = this.expected;
    const [, localName] = splitPrefix(name);
    return this.parentOf(
      (each) => each.name === localName && findChild(each.parent, name, dialect) === each,
      line,
    );
  }

  /** The node whose content the file holds. */
  private parentOf(isFirst: (node: DataNode) => boolean, line: number): InnerNode {
    const parent = parentOfPart(this.expected.node, isFirst, line);
    if (parent) this.warnAt(line, `this is read as the content of ${formatPath(pathOfPart(parent))}`);
    return parent ?? this.expected.node;
  }

  private optionsIn(parent: InnerNode): ReadOptions {
    return parent === this.expected.node ? this.options : { ...this.options, path: pathOfPart(parent) };
  }

  private whole(parent: InnerNode, document: EditDocument): EditDocument {
    return parent === this.expected.node ? document : fromTheTop(parent, document);
  }

  private warnAt(line: number | undefined, message: string): void {
    this.warn(`${formatLocation({ file: this.file, line })}: ${message}`);
  }

  private unwrap(json: JsonNode): JsonNode {
    const [only, second] = json.kind === 'object' ? json.members : [];
    if (!only || second) return json;
    const devices =
      memberOf(memberOf(json, 'tailf-ncs:devices'), 'device') ?? memberOf(json, 'tailf-ncs:device');
    const entries = devices?.kind === 'array' ? devices.items : [devices];
    const [device, secondDevice] = entries;
    if (secondDevice && entries.some((each) => memberOf(each, 'config'))) {
      throw severalDevices(secondDevice.line);
    }
    const name = only[0].replace(/^.*:/, '');
    const isData = this.expected.node.content.named(name).length > 0;
    const inner = !isData && this.enter(name) ? only[1] : memberOf(device, 'config');
    // The modules may have NSO's `devices` too. One device and nothing else is then still taken for an export.
    const isLoneDevice =
      device && !secondDevice && (only[1].kind !== 'object' || only[1].members.length === 1);
    const isExport = !isData || (isLoneDevice && this.expected.purpose === 'configuration');
    if (!inner && isExport && /^tailf-ncs:devices?$/.test(only[0])) throw noDeviceConfig(only[1].line);
    return inner ? this.unwrap(inner) : json;
  }

  /** Whether `name` is that of an envelope. */
  private enter(name: string): boolean {
    this.isReply ||= REPLY_ENVELOPES.includes(name);
    return ENVELOPES.includes(name);
  }

  private skipState(name: string, line: number | undefined): boolean {
    if (!this.isReply) return false;
    if (!this.skipped.has(name)) this.warnAt(line, `${name} is state data and is left out`);
    this.skipped.add(name);
    return true;
  }
}
