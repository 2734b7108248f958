import type { RootNode } from '../nodes.js';
import { MASK, maskXPath } from './mask-xpath.js';
import { secretNamesOf } from './secret-nodes.js';

const NAME = String.raw`[^\s<>/="'!?]+`;
const ATTRIBUTE = String.raw`(\s+)(${NAME})\s*=\s*("[^"<]*"|'[^'<]*')`;
const ATTRIBUTES = new RegExp(ATTRIBUTE, 'g');
const CDATA = String.raw`<!\[CDATA\[([^]*?)(?:\]\]>|$)`;
const COMMENT_OR_INSTRUCTION = String.raw`<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)`;
const MARKUP_IN_TEXT = new RegExp(`${CDATA}|${COMMENT_OR_INSTRUCTION}`, 'g');
const TOKEN = new RegExp(
  [
    `(?<content>(?:[^<]+|${MARKUP_IN_TEXT.source})+)`,
    String.raw`<(?<start>${NAME})(?<attributes>(?:${ATTRIBUTE})*)\s*(?<empty>/?)>`,
    String.raw`</(?<end>${NAME})\s*>`,
  ].join('|'),
  'gy',
);
/** The attributes of a secret's element that cannot hold its value. */
const HARMLESS_ATTRIBUTE = /^xmlns(?::|$)|(?:^|:)(?:operation|insert|default)$/;
const QUOTE_REFERENCE = /&(?:(apos|#0*39|#x0*27)|quot|#0*34|#x0*22);/g;

/**
 * Masks secrets in XML that may be malformed or cut short, which an XML parser would not read. Everything
 * after a tag that is not well-formed is masked, since it is not known what that text belongs to.
 */
export function maskXml(text: string, root: RootNode | undefined): string {
  const names = secretNamesOf(root);
  const pieces: string[] = [];
  const open: string[] = [];
  /** How many elements are open around the secret that is being skipped. */
  let secretDepth: number | undefined;
  let position = 0;
  for (const { 0: token, groups = {} } of text.matchAll(TOKEN)) {
    const { start, attributes = '', empty, end } = groups;
    const isShown = secretDepth === undefined;
    if (start !== undefined) {
      const isSecret = names.has(start, open.at(-1));
      if (isShown) pieces.push(`<${start}${maskAttributes(attributes, isSecret, root)}${empty}>`);
      if (isShown && isSecret && !empty) {
        secretDepth = open.length;
        pieces.push(MASK);
      }
      if (!empty) open.push(start);
    } else if (end !== undefined) {
      if (open.pop() !== end) {
        // The start tag of a secret may be what is wrong, and then its value is the piece before.
        if (isShown && names.has(end)) pieces.pop();
        break;
      }
      if (secretDepth === open.length) secretDepth = undefined;
      if (secretDepth === undefined) pieces.push(token);
    } else if (isShown) {
      pieces.push(maskContent(token, open.at(-1) ?? '', root));
    }
    position += token.length;
  }
  return pieces.join('') + (position < text.length && secretDepth === undefined ? MASK : '');
}

function maskAttributes(attributes: string, isOfSecret: boolean, root: RootNode | undefined): string {
  return attributes.replace(ATTRIBUTES, (whole: string, space: string, name: string, quoted: string) => {
    if (HARMLESS_ATTRIBUTE.test(name)) return whole;
    const value = quoted.slice(1, -1);
    const shown = isOfSecret || secretNamesOf(root).has(name) ? MASK : maskEscapedXPath(value, root);
    return shown === value ? whole : `${space}${name}="${shown.replaceAll('"', '&quot;')}"`;
  });
}

/** Masks what is between two tags. Comments and processing instructions may hold anything, so none is shown. */
function maskContent(content: string, element: string, root: RootNode | undefined): string {
  const text = content.replace(MARKUP_IN_TEXT, '$1');
  const canHoldPath = /^\s*\//.test(text) || /(?:^|:)error-message$/.test(element);
  if (!content.includes('<')) return canHoldPath ? maskEscapedXPath(content, root) : content;
  if (secretNamesOf(root).occurIn(text)) return MASK;
  return content.replace(MARKUP_IN_TEXT, (markup: string, cdata?: string) =>
    cdata !== undefined || /^<\?xml\s[^<]*$/.test(markup) ? markup : `<!--${MASK}-->`,
  );
}

function maskEscapedXPath(escaped: string, root: RootNode | undefined): string {
  const text = escaped.replace(QUOTE_REFERENCE, (_, apostrophe?: string) => (apostrophe ? "'" : '"'));
  const shown = maskXPath(text, root);
  return shown === text ? escaped : shown;
}
