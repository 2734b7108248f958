import { required } from '../../common/errors.js';
import { parseFragment, withoutDeclaration, type XmlElement } from '../../xml/element.js';
import { skipElement, XmlReader, XmlSyntaxError, type XmlTag } from '../../xml/reader.js';

/** The top two levels of a message, as far as they can be read. */
export interface Outline {
  readonly name: string | undefined;
  readonly messageId: string | undefined;
  /** The operation of a request, or `ok`, `data` or `rpc-error` in a reply. */
  readonly child: XmlTag | undefined;
  readonly error: XmlSyntaxError | undefined;
}

/** Checks a message without keeping its tree, which for a whole trace would not fit in memory. */
export function outlineOf(text: string): Outline {
  const found: { top?: XmlTag; child?: XmlTag; error?: XmlSyntaxError } = {};
  const reader = new XmlReader({
    ...skipElement,
    open(tag) {
      found.top = tag;
      return {
        ...skipElement,
        open(child) {
          found.child ??= child;
          return skipElement;
        },
      };
    },
  });
  try {
    reader.read(text);
    reader.close();
  } catch (error) {
    if (!(error instanceof XmlSyntaxError)) throw error;
    found.error = error;
  }
  const { top, child, error } = found;
  const messageId = top?.attributes.find(({ name }) => name === 'message-id')?.value;
  return { name: top?.name, messageId, child, error };
}

/** The tree of a message that `outlineOf` has found well-formed. */
export function treeOf(text: string): XmlElement {
  return required(parseFragment(withoutDeclaration(text))[0], 'the element of a message');
}
