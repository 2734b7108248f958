import { quote } from '../../common/wording.js';
import { trimSpace } from '../../xml/element.js';
import { type NamespaceScope, NETCONF_NAMESPACE, REST_NAMESPACE } from '../../xml/namespaces.js';
import { type ElementHandler, skipElement, type XmlTag } from '../../xml/reader.js';
import { qualifiedName } from '../../xml/writer.js';
import type { ModuleSet } from '../../yang/module-set.js';
import { type DataNode, type InnerNode, isDefaultOf, isTyped, type TypedNode } from '../../yang/nodes.js';
import type { Rejection, ValueContext } from '../../yang/types/type.js';
import { type EditDocument, isRemoval } from '../edit/edit.js';
import { RpcError } from '../rpc-error.js';
import { AnydataReader, isAnyxml } from './anydata.js';
import { type EditAttributes, isEditAttribute, NO_ATTRIBUTES, readAttributes } from './edit-attributes.js';
import { detach, EditBuilder, type ReadOptions } from './edit-builder.js';

/** Turns the content of an element such as `<config>` into edits, as the bytes arrive. */
export class XmlEditReader implements ElementHandler {
  private readonly builder: EditBuilder;
  private readonly top: BranchHandler;
  private scope: NamespaceScope | undefined;
  private context: ValueContext | undefined;
  /** The last value of each leaf. List entries often repeat a value, and then share one parsed string. */
  private readonly latest = new Map<TypedNode, { text: string; context: ValueContext; value: string }>();

  constructor(
    readonly modules: ModuleSet,
    schema: InnerNode,
    readonly options: ReadOptions = {},
  ) {
    this.builder = new EditBuilder(schema, options);
    this.top = new BranchHandler(this, this.builder, NO_ATTRIBUTES, false, undefined);
  }

  get document(): EditDocument {
    return this.builder.document;
  }

  open(tag: XmlTag): ElementHandler {
    return this.top.open(tag);
  }

  text(text: string): void {
    this.top.text(text);
  }

  close(): void {
    this.top.close();
  }

  parse(node: TypedNode, given: string, context: ValueContext): string | Rejection {
    const latest = this.latest.get(node);
    if (latest?.text === given && latest.context === context) return latest.value;
    const text = detach(given);
    const value = node.type.parse(text, context);
    if (typeof value === 'string') this.latest.set(node, { text, context, value });
    return value;
  }

  contextAt(scope: NamespaceScope): ValueContext {
    if (scope !== this.scope || !this.context) {
      [this.scope, this.context] = [scope, this.modules.xmlContext(scope)];
    }
    return this.context;
  }
}

class BranchHandler implements ElementHandler {
  constructor(
    private readonly reader: XmlEditReader,
    private readonly builder: EditBuilder,
    private readonly attributes: EditAttributes,
    private readonly isRemoved: boolean,
    private readonly line: number | undefined,
  ) {}

  open(tag: XmlTag): ElementHandler {
    const { builder, reader } = this;
    const { line } = tag;
    const node = builder.schema.content.child(tag.namespace, tag.name);
    // A file may be a reply of the REST API, which has links to the actions of a node.
    if (!node && tag.namespace === REST_NAMESPACE && reader.options.annotationFilter) return skipElement;
    if (!node) return this.unknown(tag);
    const attributes =
      builder.admits(node, line) && this.passesFilter(tag, node) ? this.attributesOf(tag, node) : undefined;
    if (!attributes) return skipElement;
    const isRemoved = this.isRemoved || isRemoval(attributes.operation);
    const problem = this.defaultTagProblem(node, attributes, isRemoved);
    if (problem) {
      builder.fail('invalid-value', `${node.name} ${problem}`, node, { line });
      return skipElement;
    }
    switch (node.kind) {
      case 'container':
      case 'list':
        return new BranchHandler(reader, builder.open(node), attributes, isRemoved, line);
      case 'anydata': {
        const { operation } = attributes;
        return new AnydataReader((content, text) => {
          // RFC 7950 section 7.10: an anydata holds nodes, and only an anyxml can hold text of its own.
          if (isAnyxml(node) || trimSpace(text) === '') {
            builder.add({ schema: node, operation, content, insert: undefined, line });
          } else builder.fail('invalid-value', `${node.name} holds elements, not text`, node, { line });
        }, isAnyxml(node));
      }
      default:
        return new ValueHandler(
          reader,
          builder,
          node,
          reader.contextAt(tag.scope),
          attributes,
          isRemoved,
          line,
        );
    }
  }

  text(text: string): void {
    const words = trimSpace(text);
    if (words === '') return;
    const { schema } = this.builder;
    const name = schema.kind === 'root' ? 'config' : schema.name;
    const details = { line: this.line, info: { 'bad-element': name } };
    this.builder.fail(
      'bad-element',
      `${name} holds elements, not the text ${quote(words)}`,
      undefined,
      details,
    );
  }

  close(): void {
    this.builder.close(this.attributes.operation, this.attributes.insert, this.line);
  }

  /** RFC 6243 section 4.5.2. */
  private defaultTagProblem(
    node: DataNode,
    { isDefault }: EditAttributes,
    isRemoved: boolean,
  ): string | undefined {
    if (isDefault === undefined) return undefined;
    if (isRemoved) return 'has the default attribute, so its operation must be create, merge or replace';
    // A file may be the reply of a server that tags containers too.
    const isFile = this.reader.options.annotationFilter !== undefined;
    return isDefault && !isTyped(node) && !isFile
      ? 'is tagged as default, but has no default value'
      : undefined;
  }

  private passesFilter({ attributes, line }: XmlTag, node: DataNode): boolean {
    const { annotationFilter } = this.reader.options;
    if (!annotationFilter || attributes.length === 0) return true;
    const annotations = attributes
      .filter((attribute) => !isEditAttribute(attribute))
      .map((attribute) => ({ name: qualifiedName(attribute), value: attribute.value }));
    return annotationFilter(node, annotations, line);
  }

  private attributesOf(tag: XmlTag, node: DataNode): EditAttributes | undefined {
    if (tag.attributes.length === 0) return NO_ATTRIBUTES;
    try {
      const { reader } = this;
      if (reader.options.checkAttributes) {
        reader.options.checkAttributes(tag);
        return NO_ATTRIBUTES;
      }
      const attributes = readAttributes(
        tag,
        node,
        reader.contextAt(tag.scope),
        reader.options.annotationFilter !== undefined,
      );
      if (this.isRemoved || !isRemoval(attributes.operation) || node.kind !== 'leaf' || !node.isKey) {
        return attributes;
      }
      throw new RpcError('bad-attribute', `${node.name} is a key and cannot be deleted; delete its entry`, {
        line: tag.line,
        info: { 'bad-attribute': 'operation', 'bad-element': node.name },
      });
    } catch (error) {
      if (!(error instanceof RpcError)) throw error;
      this.builder.fail(error.tag, error.message, node, error.details);
      return undefined;
    }
  }

  private unknown({ name, namespace, line }: XmlTag): ElementHandler {
    const { modules, options } = this.reader;
    const isOfModule = namespace !== '' && namespace !== NETCONF_NAMESPACE;
    if (options.skipOtherModules && isOfModule && !modules.withNamespace(namespace)?.implemented) {
      return skipElement;
    }
    const hint = ({ module }: DataNode): string => `write xmlns="${module.namespace}"`;
    if (!isOfModule || modules.withNamespace(namespace)) {
      this.builder.failUnknown(name, line, hint);
    } else {
      const hints = this.builder.schema.content.named(name).map(hint).join(', or ');
      const message = `no module has the namespace ${quote(namespace)} of ${name}${hints && `; ${hints}`}`;
      const info = { 'bad-element': name, 'bad-namespace': namespace };
      this.builder.fail('unknown-namespace', message, undefined, { line, info });
    }
    return skipElement;
  }
}

class ValueHandler implements ElementHandler {
  private content = '';
  private isInvalid = false;

  constructor(
    private readonly reader: XmlEditReader,
    private readonly builder: EditBuilder,
    private readonly node: TypedNode,
    private readonly context: ValueContext,
    private readonly attributes: EditAttributes,
    private readonly isRemoved: boolean,
    private readonly line: number,
  ) {}

  open({ name, line }: XmlTag): ElementHandler {
    const message = `${this.node.name} holds a value, not the element ${name}`;
    this.builder.fail('unknown-element', message, this.node, { line, info: { 'bad-element': name } });
    this.isInvalid = true;
    return skipElement;
  }

  text(text: string): void {
    this.content += text;
  }

  close(): void {
    if (this.isInvalid) return;
    const { builder, node, line } = this;
    const { operation, insert, isDefault } = this.attributes;
    let content: string | undefined;
    // A leaf that is removed needs no value, and NSO sends none, whatever the type.
    if (!this.isRemoved || node.kind === 'leaf-list' || node.isKey) {
      content = builder.accept(node, this.content, this.reader.parse(node, this.content, this.context), line);
      if (content === undefined) return;
    }
    if (isDefault && content !== undefined) {
      // RFC 6243 section 4.5.2.
      if (!isDefaultOf(node, content)) {
        return builder.fail(
          'invalid-value',
          `${node.name} is tagged as default, but has another value`,
          node,
          { line },
        );
      }
      if (node.kind === 'leaf') content = undefined;
    }
    const edit = { schema: node, operation, content, insert, line };
    builder.add(isDefault === undefined ? edit : { ...edit, isDefault });
  }
}
