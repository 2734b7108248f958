import { getOrCreate } from '../../common/collections.js';
import { feedElement, NodeCounter, partsOf, XmlElement } from '../../xml/element.js';
import type { ElementHandler, XmlAttribute, XmlName } from '../../xml/reader.js';
import { chargeForText } from '../../xpath/budget.js';
import { compareDocumentOrder } from '../../xpath/node.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { AnydataReader, parseAnydata } from '../encoding/anydata.js';
import { Cursor } from '../tree/cursor.js';
import { asValue, NO_KEY } from '../tree/tree.js';

/**
 * An element, attribute or text inside an anydata or anyxml, whose schema node it shares. Only filters see these.
 * For `must` and `when` the content is opaque (RFC 7950 section 7.10).
 */
export class ContentCursor extends Cursor {
  private parts: readonly ContentCursor[] | undefined;

  constructor(
    private readonly holder: Cursor,
    readonly part: XmlElement | XmlAttribute | string,
    /** Its place among its siblings. Attributes come first, with negative numbers. */
    readonly position: number,
  ) {
    super(holder.view, holder, holder.schema, NO_KEY, '', 'stored');
  }

  override get nodeKind(): Cursor['nodeKind'] {
    return typeof this.part === 'string' ? 'text' : this.part instanceof XmlElement ? 'element' : 'attribute';
  }

  override get depth(): number {
    return this.holder.depth + 1;
  }

  override get localName(): string {
    return this.name?.name ?? '';
  }

  override get namespace(): string {
    return this.name?.namespace ?? '';
  }

  override get value(): string | undefined {
    const { part } = this;
    if (part instanceof XmlElement) return part.children.length > 0 ? undefined : part.content;
    return typeof part === 'string' ? part : part.value;
  }

  override get path(): InstancePath {
    return this.holder.path;
  }

  override children(): readonly ContentCursor[] {
    return (this.parts ??= this.part instanceof XmlElement ? cursorsIn(this, this.part) : []);
  }

  attributes(): readonly ContentCursor[] {
    const all = this.part instanceof XmlElement ? this.part.tag.attributes : [];
    return all.map((attribute, index) => new ContentCursor(this, attribute, index - all.length));
  }

  override compareToSibling(other: Cursor): number {
    return other instanceof ContentCursor ? this.position - other.position : 0;
  }

  private get name(): XmlName | undefined {
    const { part } = this;
    return typeof part === 'string' ? undefined : part instanceof XmlElement ? part.tag : part;
  }
}

function cursorsIn(holder: Cursor, element: XmlElement): ContentCursor[] {
  return Array.from(partsOf(element), (part, position) => new ContentCursor(holder, part, position));
}

const contents = new WeakMap<Cursor, readonly ContentCursor[]>();

/** The children of an anydata or anyxml, or of a node inside one. Undefined for any other node. */
export function contentOf(cursor: Cursor): readonly ContentCursor[] | undefined {
  if (cursor.schema.kind !== 'anydata') return undefined;
  if (cursor instanceof ContentCursor) return cursor.children();
  return getOrCreate(contents, cursor, () =>
    cursorsIn(
      cursor,
      parseAnydata(chargeForText(asValue(cursor.data) ?? ''), new NodeCounter('message-nodes')),
    ),
  );
}

/** Replaces the nodes that are selected inside an anydata by a copy of that anydata which holds only them. */
export function withSelectedContent(selection: readonly Cursor[]): readonly Cursor[] {
  if (!selection.some((cursor) => cursor instanceof ContentCursor)) return selection;
  const groups: { top: Cursor; inside: Cursor[] }[] = [];
  for (const cursor of selection) {
    // As with a leaf, a text or an attribute brings the element that has it.
    const element =
      cursor instanceof ContentCursor && cursor.nodeKind !== 'element' ? (cursor.parent ?? cursor) : cursor;
    const top = element instanceof ContentCursor ? element.ancestorAt(element.schema.depth) : element;
    const last = groups.at(-1);
    if (last && compareDocumentOrder(last.top, top) === 0) last.inside.push(element);
    else groups.push({ top, inside: [element] });
  }
  return groups.map(({ top, inside }) => {
    if (inside.some(({ depth }) => depth === top.depth)) return top;
    let xml = '';
    feedSelected(top.depth, inside, new AnydataReader((content) => (xml = content), true));
    return new Cursor(top.view, top.parent, top.schema, top.key, xml, top.origin);
  });
}

/** Gives a handler the elements that are selected below one node at `depth`, each whole and inside its ancestors. */
function feedSelected(depth: number, selected: readonly Cursor[], handler: ElementHandler): void {
  const byChild = new Map<number, { element: XmlElement; inside: Cursor[] }>();
  for (const cursor of selected) {
    const child = cursor.ancestorAt(depth + 1);
    if (!(child instanceof ContentCursor && child.part instanceof XmlElement)) continue;
    const element = child.part;
    getOrCreate(byChild, child.position, () => ({ element, inside: [] })).inside.push(cursor);
  }
  for (const { element, inside } of byChild.values()) {
    const inner = handler.open(element.tag);
    if (inside.some((cursor) => cursor.depth === depth + 1)) feedElement(element, inner);
    else feedSelected(depth + 1, inside, inner);
  }
  handler.close();
}
