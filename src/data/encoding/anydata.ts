import { LimitError, limits } from '../../common/limits.js';
import { trimSpace } from '../../xml/element.js';
import type { ElementHandler, XmlTag } from '../../xml/reader.js';
import { attribute, declarations, escapeText, qualifiedName } from '../../xml/writer.js';

const LONGEST_STRING = 500 * 2 ** 20;

/**
 * Keeps the content of an anydata or anyxml as XML that means the same in any document: each element
 * declares the prefixes that its names and its text use.
 */
export class AnydataReader implements ElementHandler {
  private xml = '';
  private ownText = '';
  private childXml = '';

  constructor(
    private readonly done: (xml: string, text: string) => void,
    private readonly defaultNamespace?: string,
  ) {}

  open(tag: XmlTag): ElementHandler {
    return new AnydataReader((content, text) => {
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
    }, tag.scope.defaultNamespace);
  }

  text(text: string): void {
    this.ownText += text;
    this.xml += escapeText(text);
  }

  close(): void {
    // Whitespace between top-level elements is dropped as indentation. Deeper whitespace is content.
    const isIndentation =
      this.defaultNamespace === undefined && this.childXml !== '' && trimSpace(this.ownText) === '';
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
