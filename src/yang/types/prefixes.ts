import type { Namespaces, ValueContext } from './type.js';

/** A prefix, as opposed to the name of an XPath axis, which two colons follow. */
const PREFIX = /(?<![\p{L}\p{N}_.-])([\p{L}_][\p{L}\p{N}_.-]*):(?!:)/gu;

/** The namespaces of the prefixes in a text, in a form that a note can hold. Empty if none is declared. */
export function encodePrefixes(text: string, context: ValueContext): string {
  const prefixes = new Set(Array.from(text.matchAll(PREFIX), ([, prefix = '']) => prefix));
  const declared = [...prefixes].flatMap((prefix) => {
    const namespace = prefix === 'xml' ? undefined : context.namespaceOf(prefix);
    return namespace ? [[prefix, namespace]] : [];
  });
  return declared.length > 0 ? JSON.stringify(declared) : '';
}

export function decodePrefixes(encoded: string | undefined): Namespaces {
  return new Map(encoded?.startsWith('[') ? (JSON.parse(encoded) as [string, string][]) : []);
}

export function renamePrefixes(text: string, rename: (prefix: string) => string | undefined): string {
  return text.replace(PREFIX, (_, prefix: string) => `${rename(prefix) ?? prefix}:`);
}
