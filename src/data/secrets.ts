import { quote } from '../common/wording.js';
import { type DataNode, isTyped } from '../yang/nodes.js';

const MASK = '********';
const SECRET_NAME = /pass(?:word|wd|phrase)|secret|(?:private|shared)-?key/i;
const SECRET_ELEMENT = new RegExp(
  String.raw`(<[\w.:-]*(?:${SECRET_NAME.source})[^<>]*(?<!/)>)(?:<!\[CDATA\[[^]*?(?:\]\]>|$)|[^<])*`,
  'gi',
);

/** Whether the value should stay out of reports and logs. Models rarely mark this, so the name decides. */
export function isSecret(node: DataNode): boolean {
  return isTyped(node) && SECRET_NAME.test(node.name);
}

/** A value of `node` as a report may show it. */
export function masked<Value>(node: DataNode, value: Value): Value | string {
  return isSecret(node) ? MASK : value;
}

/** `subject`, followed by the value in quotes unless that is a secret. */
export function withValue(subject: string, node: DataNode, value: string): string {
  return isSecret(node) ? subject : `${subject} ${quote(value)}`;
}

/** Masks secrets in XML that may be malformed or cut short. */
export function maskXml(text: string): string {
  return text.replace(SECRET_ELEMENT, `$1${MASK}`);
}
