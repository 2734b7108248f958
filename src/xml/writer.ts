import type { XmlName } from './reader.js';

const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
  '\n': '&#10;',
  '\t': '&#9;',
};

/* eslint-disable no-control-regex -- XML 1.0 has no way to write these characters */
const SPECIAL_IN_TEXT = /[&<>\x00-\x08\x0b-\x1f\ufffe\uffff]/;
const EACH_SPECIAL_IN_TEXT = new RegExp(SPECIAL_IN_TEXT, 'g');
const EACH_SPECIAL_IN_ATTRIBUTE = /[&<>"\x00-\x1f\ufffe\uffff]/g;
/* eslint-enable no-control-regex */

function escapeCharacter(character: string): string {
  return ESCAPES[character] ?? '\ufffd';
}

export function escapeText(text: string): string {
  return SPECIAL_IN_TEXT.test(text) ? text.replace(EACH_SPECIAL_IN_TEXT, escapeCharacter) : text;
}

/** An attribute with the space that precedes it. */
export function attribute(name: string, value: string): string {
  return ` ${name}="${value.replace(EACH_SPECIAL_IN_ATTRIBUTE, escapeCharacter)}"`;
}

export function declarations(namespaces: Iterable<readonly [prefix: string, namespace: string]>): string {
  let xml = '';
  for (const [prefix, namespace] of namespaces) {
    xml += attribute(prefix ? `xmlns:${prefix}` : 'xmlns', namespace);
  }
  return xml;
}

export function qualifiedName({ prefix, name }: XmlName): string {
  return prefix ? `${prefix}:${name}` : name;
}

export function textElement(name: string, text: string, attributes = ''): string {
  return `<${name}${attributes}>${escapeText(text)}</${name}>`;
}
