import { LimitError, limits } from '../common/limits.js';
import { atOnce, isPauseDue, type Work } from '../common/work.js';
import { type ElementHandler, XmlReader, type XmlTag } from './reader.js';

/** Counts the elements and attributes that a document keeps in memory, and throws a `LimitError` at too many. */
export class NodeCounter {
  private count = 0;

  constructor(private readonly limit: 'message-nodes' | 'body-nodes') {}

  add(tag: XmlTag, parent?: XmlTag): void {
    const declarations = tag.scope === parent?.scope ? 0 : tag.scope.declared.size;
    this.count += 1 + tag.attributes.length + declarations;
    if (this.count > limits[this.limit]) {
      throw new LimitError(this.limit, 'the XML has more than %s elements and attributes');
    }
  }
}

/** A small piece of XML held in memory: a filter, or the parameters of an operation. */
export class XmlElement implements ElementHandler {
  readonly children: XmlElement[] = [];
  content = '';
  /** How much of its parent's `content` comes before it. */
  offset = 0;

  constructor(
    readonly tag: XmlTag,
    protected readonly counter?: NodeCounter,
  ) {}

  open(tag: XmlTag): ElementHandler {
    return this.adopt(new XmlElement(tag, this.counter));
  }

  text(text: string): void {
    this.content += text;
  }

  close(): void {
    // Nothing is left to do: the element is complete.
  }

  protected adopt(child: XmlElement): XmlElement {
    this.counter?.add(child.tag, this.tag);
    child.offset = this.content.length;
    this.children.push(child);
    return child;
  }
}

const PIECE_LENGTH = 4096;

/** For short texts. */
export function parseFragment(xml: string, counter?: NodeCounter): XmlElement[] {
  return atOnce(readElements(xml, counter, { fragment: true }));
}

/** The top elements of a document, or of a fragment. */
export function* readElements(
  xml: string,
  counter: NodeCounter | undefined,
  options: { readonly fragment: boolean },
): Work<XmlElement[]> {
  const elements: XmlElement[] = [];
  const open = (tag: XmlTag): XmlElement => {
    counter?.add(tag);
    const element = new XmlElement(tag, counter);
    elements.push(element);
    return element;
  };
  yield* readToEnd(new XmlReader({ open, text: () => undefined, close: () => undefined }, options), xml);
  return elements;
}

/** Gives a reader its whole text, and closes it. */
export function* readToEnd(reader: XmlReader, xml: string): Work<void> {
  for (let at = 0; at < xml.length; at += PIECE_LENGTH) {
    reader.read(xml.slice(at, at + PIECE_LENGTH));
    if (isPauseDue()) yield;
  }
  reader.close();
}

/** Removes the XML declaration, which a fragment cannot have. Its line breaks stay, to keep line numbers right. */
export function withoutDeclaration(xml: string): string {
  return xml.replace(/^\s*<\?xml\s[^>]*\?>/, (declaration) => declaration.replace(/[^\n]/g, ''));
}

/** Strips XML's four space characters. `String.trim` would also take a no-break space. */
export function trimSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 0x20) start++;
  while (end > start && text.charCodeAt(end - 1) <= 0x20) end--;
  return text.slice(start, end);
}

/** The texts and child elements of an element, in document order. */
export function* partsOf({ children, content }: XmlElement): Generator<XmlElement | string> {
  let from = 0;
  for (const child of children) {
    if (child.offset > from) yield content.slice(from, child.offset);
    from = child.offset;
    yield child;
  }
  if (content.length > from) yield content.slice(from);
}

/** Gives the content of an element to a handler, as a reader would have. */
export function feedElement(element: XmlElement, handler: ElementHandler): void {
  for (const part of partsOf(element)) {
    if (typeof part === 'string') handler.text(part);
    else feedElement(part, handler.open(part.tag));
  }
  handler.close();
}

/** The elements at a path of local names, such as `data/schemas`. */
export function descend(from: XmlElement, path: string): XmlElement[] {
  return path
    .split('/')
    .reduce(
      (parents, name) => parents.flatMap(({ children }) => children.filter(({ tag }) => tag.name === name)),
      [from],
    );
}

export function textAt(from: XmlElement, path: string): string | undefined {
  const [found] = descend(from, path);
  return found && trimSpace(found.content);
}
