import { SaxesParser, type SaxesTagPlain } from 'saxes';
import { UserError } from '../common/errors.js';
import { limits, pastLimit } from '../common/limits.js';
import { quote } from '../common/wording.js';
import { NamespaceScope } from './namespaces.js';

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

const NO_ATTRIBUTES: readonly XmlAttribute[] = [];

/**
 * A streaming reader of XML 1.0 with namespaces. It extends the parser because V8 turns a plain one into
 * a slow dictionary object as handlers are added, and resolves prefixes itself because values need them too.
 */
export class XmlReader extends SaxesParser {
  private readonly handlers: ElementHandler[] = [];
  private readonly scopes: NamespaceScope[] = [];
  private scope: NamespaceScope = NamespaceScope.initial;
  private started = false;
  private skippedLines = 0;

  /** With `fragment`, the input may have any number of top-level elements. */
  constructor(
    private handler: ElementHandler,
    { fragment = false }: { fragment?: boolean } = {},
  ) {
    super({ fragment, defaultXMLVersion: '1.0', forceXMLVersion: true });
    this.on('opentag', (tag) => this.enter(tag));
    this.on('closetag', () => this.leave());
    this.on('text', (text) => this.handler.text(text));
    this.on('cdata', (text) => this.handler.text(text));
    this.on('doctype', () => this.refuse('a DOCTYPE is not allowed'));
  }

  /** Reads the next piece of the document. Blank space before the XML declaration is forgiven. */
  read(text: string): void {
    if (!this.started) {
      const content = text.trimStart();
      this.skippedLines += text.slice(0, text.length - content.length).split('\n').length - 1;
      this.started = content !== '';
      text = content;
    }
    this.write(text);
  }

  override makeError(message: string): XmlSyntaxError {
    return new XmlSyntaxError(message.replace(/\.$/, ''), this.line + this.skippedLines);
  }

  private refuse(message: string): never {
    throw this.makeError(message);
  }

  private enter(raw: SaxesTagPlain): void {
    if (this.handlers.length >= limits.nesting)
      this.refuse(pastLimit('nesting', 'elements are nested more than %s deep'));
    this.scopes.push(this.scope);
    const attributes = isEmpty(raw.attributes) ? NO_ATTRIBUTES : this.readAttributes(raw.attributes);
    const { name, prefix, namespace } = this.resolveName(raw.name, this.scope.defaultNamespace);
    const line = this.line + this.skippedLines;
    this.handlers.push(this.handler);
    this.handler = this.handler.open({ name, prefix, namespace, attributes, scope: this.scope, line });
  }

  private leave(): void {
    this.handler.close();
    this.handler = this.handlers.pop() ?? skipElement;
    this.scope = this.scopes.pop() ?? NamespaceScope.initial;
  }

  private readAttributes(raw: Record<string, string>): XmlAttribute[] {
    const declared = new Map<string, string>();
    const others: [string, string][] = [];
    for (const [name, value] of Object.entries(raw)) {
      if (name === 'xmlns') declared.set('', value);
      else if (!name.startsWith('xmlns:')) others.push([name, value]);
      else if (value === '' || !/^xmlns:[^:]+$/.test(name)) this.refuse(`bad declaration ${quote(name)}`);
      else declared.set(name.slice('xmlns:'.length), value);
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

function isEmpty(record: Record<string, string>): boolean {
  for (const _ in record) return false;
  return true;
}
