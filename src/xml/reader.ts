import { SaxesParser, type SaxesTagPlain } from 'saxes';
import { UserError } from '../common/errors.js';
import { type LimitName, limits, pastLimit } from '../common/limits.js';
import { quote } from '../common/wording.js';
import { interned, NamespaceScope } from './namespaces.js';

export interface XmlName {
  readonly name: string;
  readonly prefix: string;
  readonly namespace: string;
}

export interface XmlAttribute extends XmlName {
  readonly value: string;
}

export interface XmlTag extends XmlName {
  /** Without the namespace declarations, which are in `scope`. */
  readonly attributes: readonly XmlAttribute[];
  readonly scope: NamespaceScope;
  readonly line: number;
}

/** Receives the content of one element, and names the handler of each child. */
export interface ElementHandler {
  open(tag: XmlTag): ElementHandler;
  text(text: string): void;
  close(): void;
}

export const skipElement: ElementHandler = {
  open: (): ElementHandler => skipElement,
  text: (): void => undefined,
  close: (): void => undefined,
};

export class XmlSyntaxError extends UserError {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

/** The XML may be well-formed, but it is past a limit of the reader. */
export class XmlLimitError extends XmlSyntaxError {}

const SLICE_LENGTH = 2 ** 16;
const LONG_TEXT = 64;
/** An element that is certainly well-formed: no prefix, attribute, child, reference or unusual character. */
const PLAIN_LEAF = /<([A-Za-z_][\w.-]{0,127})>([ -%'-;=?-~]*)<\/\1>/g;
/** Spaces and line ends that XML passes on as they are. */
const isPlainSpace = (code: number): boolean => code === 0x20 || code === 0x0a || code === 0x09;

const NO_ATTRIBUTES: readonly XmlAttribute[] = [];

/**
 * A streaming reader of XML 1.0 with namespaces. It subclasses the parser for speed: V8 deoptimizes a plain
 * `SaxesParser` as handlers are added. It resolves prefixes itself, because values such as identityrefs need
 * them too.
 */
export class XmlReader extends SaxesParser {
  private readonly handlers: ElementHandler[] = [];
  private readonly scopes: NamespaceScope[] = [];
  private scope: NamespaceScope = NamespaceScope.initial;
  private started = false;
  private skippedLines = 0;
  /** How many elements have begun. */
  elementCount = 0;
  /** Attributes, or pieces of text between comments and the like, since the last tag. */
  private attributeCount = 0;
  private textCount = 0;
  private unflattenedLength = 0;
  /** How much saxes has been given, and how much of that it had read when it last finished a tag. */
  private given = 0;
  private endOfTag = -1;

  /** With `fragment`, the input may have any number of top-level elements. */
  constructor(
    private handler: ElementHandler,
    { fragment = false }: { fragment?: boolean } = {},
  ) {
    super({ fragment, defaultXMLVersion: '1.0', forceXMLVersion: true });
    this.on('opentag', (tag) => {
      this.endOfTag = this.position;
      this.enter(tag);
    });
    this.on('closetag', () => {
      this.endOfTag = this.position;
      this.leave();
    });
    this.on('attribute', ({ value }) => this.countAttribute(value));
    this.on('text', (text) => this.takeText(text));
    this.on('cdata', (text) => this.takeText(text));
    this.on('doctype', () => this.refuse('a DOCTYPE is not allowed'));
  }

  /** Reads the next piece of the document. Blank space before the XML declaration is forgiven. */
  read(text: string): void {
    if (!this.started) {
      const content = text.trimStart();
      for (let at = text.length - content.length; at-- > 0;) if (text[at] === '\n') this.skippedLines++;
      this.started = content !== '';
      text = content;
    }
    for (let at = 0; at < text.length; at += SLICE_LENGTH) {
      const slice = text.slice(at, at + SLICE_LENGTH);
      this.readSlice(slice);
    }
  }

  override makeError(message: string): XmlSyntaxError {
    return new XmlSyntaxError(message.replace(/\.$/, ''), this.line + this.skippedLines);
  }

  private refuse(message: string): never {
    throw this.makeError(message);
  }

  private refusePast(limit: LimitName, refusal: string): never {
    throw new XmlLimitError(pastLimit(limit, refusal), this.line + this.skippedLines);
  }

  /** Reads plain leaves, which are most of a configuration, with a fast RegExp, and passes the rest to saxes. */
  private readSlice(text: string): void {
    let from = 0;
    for (let at = 0, match; (PLAIN_LEAF.lastIndex = at), (match = PLAIN_LEAF.exec(text));) {
      at = PLAIN_LEAF.lastIndex;
      let start = match.index;
      while (start > from && isPlainSpace(text.charCodeAt(start - 1))) start--;
      if (start > from) this.give(text.slice(from, start));
      from = start;
      // Trust a match only right after a tag. Elsewhere it may be inside a comment or a CDATA section.
      if (this.endOfTag !== this.given || this.handlers.length === 0) continue;
      this.readLeaf(text.slice(start, match.index), match[1] ?? '', match[2] ?? '');
      from = at;
    }
    this.give(text.slice(from));
  }

  private readLeaf(space: string, name: string, value: string): void {
    if (space !== '') {
      for (let at = space.indexOf('\n'); at >= 0; at = space.indexOf('\n', at + 1)) this.skippedLines++;
      this.handler.text(space);
    }
    const handler = this.open(name, '', this.scope.defaultNamespace, NO_ATTRIBUTES);
    if (value !== '') handler.text(value);
    handler.close();
  }

  private give(text: string): void {
    this.given += text.length;
    this.write(text);
    this.flattenPendingText(text.length);
  }

  /** saxes appends to its pending text for each entity and line end, which wastes memory. See `flatten`. */
  private flattenPendingText(added: number): void {
    const pending: unknown = Reflect.get(this, 'text');
    // Flattening copies the text, so the longer it is, the less often it is flattened.
    if (typeof pending !== 'string' || (this.unflattenedLength += added) < pending.length / 16) return;
    this.unflattenedLength = 0;
    flatten(pending);
  }

  private countAttribute(value: string): void {
    flatten(value);
    if (++this.attributeCount <= limits.attributes) return;
    this.refusePast('attributes', 'an element has more than %s attributes');
  }

  private takeText(text: string): void {
    if (++this.textCount > limits['message-nodes']) {
      this.refusePast('message-nodes', 'a text comes in more than %s pieces');
    }
    this.handler.text(flatten(text));
  }

  private enter(raw: SaxesTagPlain): void {
    this.scopes.push(this.scope);
    const attributes = isEmpty(raw.attributes) ? NO_ATTRIBUTES : this.readAttributes(raw.attributes);
    const { name, prefix, namespace } = this.resolveName(raw.name, this.scope.defaultNamespace);
    const handler = this.open(name, prefix, namespace, attributes);
    this.handlers.push(this.handler);
    this.handler = handler;
  }

  private open(
    name: string,
    prefix: string,
    namespace: string,
    attributes: readonly XmlAttribute[],
  ): ElementHandler {
    this.elementCount++;
    this.attributeCount = this.textCount = 0;
    if (this.handlers.length >= limits.nesting) {
      this.refusePast('nesting', 'elements are nested more than %s deep');
    }
    const line = this.line + this.skippedLines;
    return this.handler.open({ name, prefix, namespace, attributes, scope: this.scope, line });
  }

  private leave(): void {
    this.textCount = 0;
    this.handler.close();
    this.handler = this.handlers.pop() ?? skipElement;
    this.scope = this.scopes.pop() ?? NamespaceScope.initial;
  }

  private readAttributes(raw: Record<string, string>): XmlAttribute[] {
    const declared = new Map<string, string>();
    const others: [string, string][] = [];
    for (const [name, value] of Object.entries(raw)) {
      if (name === 'xmlns') declared.set('', interned(value));
      else if (!name.startsWith('xmlns:')) others.push([name, value]);
      else if (value === '' || !/^xmlns:[^:]+$/.test(name)) this.refuse(`bad declaration ${quote(name)}`);
      else declared.set(name.slice('xmlns:'.length), interned(value));
    }
    if (declared.size > 0) this.scope = new NamespaceScope(declared, this.scope);
    const attributes = others.map(([name, value]) => ({ ...this.resolveName(name, ''), value }));
    const distinct = new Set(attributes.map(({ name, namespace }) => `${name} ${namespace}`));
    if (distinct.size < attributes.length) this.refuse('an attribute is given twice');
    return attributes;
  }

  private resolveName(qualified: string, defaultNamespace: string): XmlName {
    const colon = qualified.indexOf(':');
    if (colon < 0) return { name: qualified, prefix: '', namespace: defaultNamespace };
    const prefix = qualified.slice(0, colon);
    const name = qualified.slice(colon + 1);
    if (prefix === '' || !/^[^\d.:-][^:]*$/.test(name)) this.refuse(`malformed name ${quote(qualified)}`);
    const namespace = this.scope.resolve(prefix) ?? this.refuse(`prefix ${quote(prefix)} is not declared`);
    return { name, prefix, namespace };
  }
}

/**
 * V8 stores a concatenated string as a tree, at 32 bytes a piece. Running a RegExp on it makes it one flat
 * string.
 */
function flatten(text: string): string {
  if (text.length > LONG_TEXT) /^/.test(text);
  return text;
}

function isEmpty(record: Record<string, string>): boolean {
  for (const _ in record) return false;
  return true;
}
