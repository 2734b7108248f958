import { required } from '../../common/errors.js';
import { LimitError, limits } from '../../common/limits.js';
import { type NodeCounter, parseFragment, trimSpace, type XmlElement } from '../../xml/element.js';
import type { ElementHandler, XmlTag } from '../../xml/reader.js';
import { attribute, declarations, escapeText, qualifiedName } from '../../xml/writer.js';
import { xmlOfAnydata } from '../../yang/anydata-value.js';
import type { DataNode } from '../../yang/nodes.js';

const LONGEST_STRING = 500 * 2 ** 20;

/**
 * Keeps the content of an anydata or anyxml as XML that means the same in any document: each element
 * declares the prefixes that its names and its text use. Without `keepsSpace`, as for an anydata, whitespace
 * between the top-level elements is dropped as indentation.
 */
export class AnydataReader implements ElementHandler {
  private xml = '';
  private ownText = '';
  private childXml = '';

  constructor(
    private readonly done: (xml: string, text: string) => void,
    private readonly keepsSpace: boolean,
    private readonly defaultNamespace?: string,
  ) {}

  open(tag: XmlTag): ElementHandler {
    return new AnydataReader(
      (content, text) => {
        const name = qualifiedName(tag);
        const attributes = tag.attributes.map((each) => attribute(qualifiedName(each), each.value)).join('');
        const element = `<${name}${declarations(this.needs(tag, `${name} ${attributes} ${text}`))}${attributes}>${content}</${name}>`;
        // Each element repeats the declarations that it needs, so the stored XML can be much larger than the
        // input.
        if (this.xml.length + element.length > Math.min(limits['message-size'], LONGEST_STRING)) {
          throw new LimitError('message-size', 'an anydata with its namespaces is larger than %s');
        }
        this.xml += element;
        this.childXml += element;
      },
      true,
      tag.scope.defaultNamespace,
    );
  }

  text(text: string): void {
    this.ownText += text;
    this.xml += escapeText(text);
  }

  close(): void {
    const isIndentation = !this.keepsSpace && this.childXml !== '' && trimSpace(this.ownText) === '';
    this.done(isIndentation ? this.childXml : this.xml, this.ownText);
  }

  private needs({ scope }: XmlTag, words: string): [string, string][] {
    const isNeeded = ([prefix]: [string, string]): boolean => prefix !== '' && words.includes(`${prefix}:`);
    const needed = [...scope.all()].filter(isNeeded).sort();
    return scope.defaultNamespace === this.defaultNamespace
      ? needed
      : [['', scope.defaultNamespace], ...needed];
  }
}

/** An element that holds the content of a stored anydata. */
export function parseAnydata(stored: string, counter?: NodeCounter): XmlElement {
  return required(
    parseFragment(`<any>${xmlOfAnydata(stored)}</any>`, counter)[0],
    'the content of an anydata',
  );
}

export function isAnyxml({ statement }: DataNode): boolean {
  return statement.keyword === 'anyxml';
}
