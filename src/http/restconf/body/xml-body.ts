import { getOrCreate } from '../../../common/collections.js';
import { quote, unknownName } from '../../../common/wording.js';
import { isPauseDue, type Work } from '../../../common/work.js';
import type { EditDocument } from '../../../data/edit/edit.js';
import type { ReadOptions } from '../../../data/encoding/edit-builder.js';
import { XmlEditReader } from '../../../data/encoding/read-xml.js';
import { type ErrorTag, RpcError } from '../../../data/rpc-error.js';
import { checkAttributes } from '../../../netconf/attributes.js';
import { feedElement, partsOf, trimSpace, type XmlElement } from '../../../xml/element.js';
import type { ElementHandler } from '../../../xml/reader.js';
import type { ModuleSet } from '../../../yang/module-set.js';
import type { InnerNode } from '../../../yang/nodes.js';
import type { QualifiedName } from '../names.js';
import type { BodyNode } from './body-node.js';

export class XmlBody implements BodyNode {
  /** `element` is undefined for the whole body, whose one child is the document's element. */
  constructor(
    private readonly children: readonly XmlElement[],
    private readonly modules: ModuleSet,
    private readonly element?: XmlElement,
  ) {}

  only({ module, name }: QualifiedName): BodyNode {
    const wanted = `<${name} xmlns="${module.namespace}">`;
    const [first, second] = this.elements;
    if (!first) return this.fail('missing-element', `lacks ${wanted}`);
    const { tag } = first;
    if (tag.name !== name || tag.namespace !== module.namespace) {
      const found = `${quote(tag.name)} in the namespace ${quote(tag.namespace)}`;
      this.fail('unknown-element', `must hold ${wanted}, not ${found}`);
    }
    if (second) this.fail('unknown-element', `must hold nothing but one ${wanted}`);
    return this.child(first);
  }

  *fields(known: readonly string[], lists: readonly string[] = []): Work<Map<string, BodyNode[]>> {
    const fields = new Map<string, BodyNode[]>();
    const own = this.element?.tag;
    for (const element of this.elements) {
      const { name, namespace } = element.tag;
      if (!known.includes(name)) {
        throw new RpcError('unknown-element', unknownName(`child of ${own?.name}`, name, known));
      }
      if (namespace !== own?.namespace) this.fail('unknown-namespace', `has ${name} in another namespace`);
      if (fields.has(name) && !lists.includes(name)) this.fail('bad-element', `has ${name} twice`);
      getOrCreate(fields, name, () => []).push(this.child(element));
      if (isPauseDue()) yield;
    }
    return fields;
  }

  text(): string {
    if (this.children.length > 0) this.fail('invalid-value', 'holds a value, not elements');
    return trimSpace(this.element?.content ?? '');
  }

  *edits(schema: InnerNode, options: ReadOptions): Work<EditDocument> {
    // The method says what to do, so the attributes of `<edit-config>` are as unknown as any other.
    const reader = new XmlEditReader(this.modules, schema, { ...options, checkAttributes, isBulk: true });
    yield* feed(this.elements, reader);
    return reader.document;
  }

  private get elements(): readonly XmlElement[] {
    if (trimSpace(this.element?.content ?? '') !== '') this.fail('bad-element', 'holds elements, not text');
    return this.children;
  }

  private child(element: XmlElement): BodyNode {
    checkAttributes(element.tag);
    return new XmlBody(element.children, this.modules, element);
  }

  private fail(tag: ErrorTag, problem: string): never {
    const own = this.element?.tag;
    throw new RpcError(tag, `${own?.name ?? 'the body'} ${problem}`, { line: own?.line });
  }
}

/** Like `feedElement`, but it pauses, and leaves the handler open. */
function* feed(parts: Iterable<XmlElement | string>, handler: ElementHandler): Work<void> {
  for (const part of parts) {
    if (typeof part === 'string') handler.text(part);
    else if (part.children.length === 0) feedElement(part, handler.open(part.tag));
    else {
      const inner = handler.open(part.tag);
      yield* feed(partsOf(part), inner);
      inner.close();
    }
    if (isPauseDue()) yield;
  }
}
