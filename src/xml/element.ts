import { LimitError, limits } from '../common/limits.js';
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
    this.children.push(child);
    return child;
  }
}

export function parseFragment(xml: string, counter?: NodeCounter): XmlElement[] {
  const elements: XmlElement[] = [];
  const open = (tag: XmlTag): XmlElement => {
    counter?.add(tag);
    const element = new XmlElement(tag, counter);
    elements.push(element);
    return element;
  };
  const reader = new XmlReader({ open, text: () => undefined, close: () => undefined }, { fragment: true });
  reader.read(xml);
  reader.close();
  return elements;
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

/** Gives the content of an element to a handler, as a reader would have. */
export function feedElement({ children, content }: XmlElement, handler: ElementHandler): void {
  handler.text(content);
  for (const child of children) feedElement(child, handler.open(child.tag));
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
