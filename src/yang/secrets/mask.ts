import { quote } from '../../common/wording.js';
import { xmlOfAnydata } from '../anydata-value.js';
import { type DataNode, isTyped, keyLeavesOf, rootNodeOf } from '../nodes.js';
import type { Rejection } from '../types/type.js';
import { textOf } from '../types/value.js';
import { maskXml } from './mask-xml.js';
import { MASK, maskXPath } from './mask-xpath.js';
import { isSecret } from './secret-nodes.js';

/** Whatever writes values for people masks secrets unless it is given `unmasked`. */
export type Secrets = 'masked' | 'unmasked';

/** A value of `node` as people may see it. Every report and message gets its values from here. */
export function shownValue(node: DataNode, value: string, secrets: Secrets = 'masked'): string {
  const text = node.kind === 'anydata' ? xmlOfAnydata(value) : textOf(value);
  if (secrets === 'unmasked') return text;
  if (isSecret(node)) return MASK;
  if (node.kind === 'anydata') return maskXml(text, rootNodeOf(node));
  const canBePath =
    text.includes('[') &&
    isTyped(node) &&
    node.type.members().some(({ builtIn }) => builtIn === 'instance-identifier');
  return canBePath ? maskXPath(text, rootNodeOf(node)) : text;
}

/** Whether a value looks as `shownValue` gives it when it has masked something. */
export function holdsMask(node: DataNode, value: string): boolean {
  if (!value.includes(MASK)) return false;
  return isSecret(node)
    ? textOf(value) === MASK
    : shownValue(node, value.replaceAll(MASK, '-')).includes(MASK);
}

/** The keys of a list entry, or the value of a leaf-list entry, as people may see them. */
export function shownKeys(node: DataNode, keys: readonly string[], secrets?: Secrets): string[] {
  const leaves = keyLeavesOf(node);
  return keys.map((key, index) => shownValue(leaves[index] ?? node, key, secrets));
}

export function quoteKeys(node: DataNode, keys: readonly string[]): string[] {
  return shownKeys(node, keys).map(quote);
}

/** `subject`, followed by the value in quotes unless that is a secret. */
export function withValue(subject: string, node: DataNode, value: string): string {
  return isSecret(node) ? subject : `${subject} ${quote(shownValue(node, value))}`;
}

/** The name of `node`, the text that its type has rejected, and why. A reason may quote part of the text. */
export function describeRejection(node: DataNode, text: string, { reason }: Rejection, joint = ' '): string {
  const why = isSecret(node)
    ? reason.replace(/(?<=^has |^has the prefix )"(?:[^"\\]|\\.)*"/, quote(MASK))
    : reason;
  return withValue(node.name, node, text) + joint + why;
}
