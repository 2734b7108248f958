import type { RootNode } from '../nodes.js';
import { secretNamesOf } from './secret-nodes.js';

export const MASK = '********';

const NAME = String.raw`[A-Za-z_][\w.:-]*`;
const TOKEN = new RegExp(
  [
    String.raw`\[\s*(?<key>${NAME}|\.)\s*=\s*(?<value>'[^']*'|"[^"]*")\s*\]`,
    String.raw`(?<predicate>\[(?:'[^']*'?|"[^"]*"?|[^\]'"]+)*\]?)`,
    `(?<name>${NAME})`,
    String.raw`'[^']*'?|"[^"]*"?|\d[\d.]*`,
  ].join('|'),
  'g',
);

/**
 * Masks secrets in a path or an XPath expression, which may be malformed or cut short. If it names a secret,
 * the only values left are those that are plainly the keys of other leaves.
 */
export function maskXPath(text: string, root: RootNode | undefined): string {
  const names = secretNamesOf(root);
  if (!names.occurIn(text)) return text;
  let step = '';
  return text.replace(
    TOKEN,
    (token: string, key?: string, value?: string, predicate?: string, name?: string) => {
      if (name !== undefined) return (step = name);
      if (predicate !== undefined) return /^\[\d+\]$/.test(predicate) ? token : `[${MASK}]`;
      if (key === undefined || value === undefined) return `'${MASK}'`;
      const isPathToSecret = value.includes('[') && names.occurIn(value);
      return key === '.' || names.has(key, step) || isPathToSecret ? `[${key}='${MASK}']` : token;
    },
  );
}

/** Masks the message of a device's error: the paths in it, and the secret keys of its error-path. */
export function maskErrorMessage(message: string, errorPath: string, root: RootNode | undefined): string {
  const shownPath = maskXPath(errorPath, root);
  let shown = message.replace(/\/[\w.:/-]+(?:\[(?:'[^']*'|"[^"]*"|[^\]'"])*\][\w.:/-]*)*/g, (path) =>
    maskXPath(path, root),
  );
  for (const [literal] of errorPath.matchAll(/'[^']+'|"[^"]+"/g)) {
    if (!shownPath.includes(literal)) shown = shown.replaceAll(literal.slice(1, -1), MASK);
  }
  return shown;
}

/** Masks the keys in a REST path that follow a name which speaks of a secret. */
export function maskUrlPath(path: string): string {
  const names = secretNamesOf(undefined);
  return path
    .split('/')
    .map((segment, index, all) => (names.has(all[index - 1] ?? '') ? MASK : segment))
    .join('/');
}
