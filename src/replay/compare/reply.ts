import { quote } from '../../common/wording.js';
import { descend, textAt, trimSpace, XmlElement } from '../../xml/element.js';
import type { XmlName } from '../../xml/reader.js';
import { MASK, maskXPath } from '../../yang/secrets/mask-xpath.js';
import { secretNamesOf } from '../../yang/secrets/secret-nodes.js';
import { compareData, type Difference } from './data.js';
import { type Rules, withNamespaces } from './values.js';

/** The parts of an `<rpc-error>` that a client acts on. Each device words the rest in its own way. */
const ERROR_PARTS = ['error-tag', 'error-type', 'error-severity', 'error-app-tag'];

/** Where two replies to one request differ in more than layout, ids and times. */
export function compareReplies(
  trace: XmlElement,
  device: XmlElement,
  operation: XmlName | undefined,
  rules: Rules,
): Difference[] {
  const [traceErrors, deviceErrors] = [errorsOf(trace), errorsOf(device)];
  const outcome = { path: '', trace: describeReply(trace, rules), device: describeReply(device, rules) };
  if (kindOf(trace) !== kindOf(device) || traceErrors.length !== deviceErrors.length) return [outcome];
  const inErrors = traceErrors.flatMap((error, index) => {
    const other = deviceErrors[index];
    return other ? compareErrors(error, other, rules) : [];
  });
  // The messages are shown with a difference, since they often explain it.
  if (inErrors.length > 0) return [outcome, ...inErrors];

  const root = rules.schema?.root;
  const [[traceData], [deviceData]] = [descend(trace, 'data'), descend(device, 'data')];
  if (traceData && deviceData && /^get(?:-config|-data)?$/.test(operation?.name ?? '')) {
    return compareData(traceData, deviceData, root, rules);
  }
  const output = operation && root?.content.operation(operation.namespace, operation.name)?.output;
  return compareData(withoutErrors(trace), withoutErrors(device), output, rules);
}

/** A reply in a few words: `ok`, `data`, `output`, or its errors. */
export function describeReply(reply: XmlElement, { schema }: Rules): string {
  const errors = errorsOf(reply).map((error) => {
    const [message, path = ''] = [textAt(error, 'error-message'), textAt(error, 'error-path')];
    // A real device may quote the value that it has refused, anywhere in its message.
    const subject = [path, textAt(error, 'error-info/bad-element'), message].join(' ');
    const isOfSecret = secretNamesOf(schema?.root).occurIn(subject);
    const words = message && quote(isOfSecret ? MASK : message.replace(/\s+/g, ' '));
    return [textAt(error, 'error-severity'), textAt(error, 'error-tag'), words].filter(Boolean).join(' ');
  });
  return errors.join('; ') || kindOf(reply);
}

function kindOf(reply: XmlElement): string {
  const name = withoutErrors(reply).children[0]?.tag.name ?? 'an empty reply';
  return ['ok', 'data', 'an empty reply'].includes(name) ? name : 'output';
}

function errorsOf(reply: XmlElement): XmlElement[] {
  const keyOf = (error: XmlElement): string => `${textAt(error, 'error-tag')} ${pathOf(error)}`;
  return descend(reply, 'rpc-error').sort((a, b) => keyOf(a).localeCompare(keyOf(b)));
}

function withoutErrors({ tag, children }: XmlElement): XmlElement {
  const rest = new XmlElement(tag);
  for (const child of children) if (child.tag.name !== 'rpc-error') rest.children.push(child);
  return rest;
}

function compareErrors(trace: XmlElement, device: XmlElement, rules: Rules): Difference[] {
  const differing = ERROR_PARTS.filter((name) => textAt(trace, name) !== textAt(device, name));
  const paths = [pathOf(trace), pathOf(device)];
  if (paths[0] !== paths[1] && (rules.strict || !paths.includes(undefined))) differing.push('error-path');
  const shown = (error: XmlElement, name: string): string => {
    const text = textAt(error, name);
    return text === undefined ? 'absent' : quote(maskXPath(text, rules.schema?.root));
  };
  const found = differing.map((name) => ({
    path: `/rpc-error/${name}`,
    trace: shown(trace, name),
    device: shown(device, name),
  }));
  if (!rules.strict) return found;
  // The numbers in a message are mostly ids and times.
  const wording = (error: XmlElement): string | undefined =>
    textAt(error, 'error-message')?.replace(/\d+/g, '0').replace(/\s+/g, ' ');
  if (wording(trace) !== wording(device)) {
    found.push({ path: '/rpc-error/error-message', trace: 'as above', device: 'worded differently' });
  }
  const infoOf = (error: XmlElement): XmlElement =>
    descend(error, 'error-info')[0] ?? new XmlElement(error.tag);
  const inInfo = compareData(infoOf(trace), infoOf(device), undefined, rules);
  return [...found, ...inInfo.map((each) => ({ ...each, path: `/rpc-error/error-info${each.path}` }))];
}

/** The error's path from the top of the data. Some devices begin it at `<rpc>` (RFC 6241 section 4.3). */
function pathOf(error: XmlElement): string | undefined {
  const [path] = descend(error, 'error-path');
  if (!path) return undefined;
  const inData = trimSpace(path.content).replace(/^\/(?:[\w.-]+:)?rpc\/[^/]+\/(?:[\w.-]+:)?config(?=\/)/, '');
  return withNamespaces(inData, path).replaceAll('"', "'");
}
