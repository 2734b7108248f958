import type { RpcError } from '../data/rpc-error.js';
import type { XmlElement } from '../xml/element.js';
import { NETCONF_NAMESPACE, YANG_NAMESPACE } from '../xml/namespaces.js';
import type { XmlTag } from '../xml/reader.js';
import { attribute, declarations, qualifiedName, textElement } from '../xml/writer.js';
import { formatUnmaskedXmlPath, type InstancePath } from '../yang/instance-path.js';
import type { Namespaces } from '../yang/types/type.js';
import { errorPath } from './error-path.js';

/** The content of an `<rpc-reply>`, in pieces. */
export type Reply = Iterable<string>;

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

export const OK: Reply = ['<ok/>'];

export function* wrapped(start: string, content: Reply, end: string): Reply {
  yield start;
  yield* content;
  yield end;
}

/** RFC 6241 section 4.2: a reply repeats every attribute of its request. */
export function envelope(request: XmlTag | undefined, content: Reply): Reply {
  const prefixes = [...(request?.scope.all() ?? [])].filter(([prefix]) => prefix !== '');
  const attributes =
    request?.attributes.map((each) => attribute(qualifiedName(each), each.value)).join('') ?? '';
  const start = `<rpc-reply xmlns="${NETCONF_NAMESPACE}"${declarations(prefixes)}${attributes}>`;
  return wrapped(XML_DECLARATION + start, content, '</rpc-reply>');
}

/** RFC 6241 section 4.3. `request` is the top element of the message that is refused. */
export function rpcError({ type, tag, message, details }: RpcError, request: XmlElement | undefined): string {
  const { appTag, info = {} } = details;
  const namespaces: Namespaces = new Map();
  const path = errorPath(details, request, namespaces);
  const { 'non-unique': nonUnique = [], 'missing-choice': missingChoice, ...baseInfo } = info;
  const inYang = attribute('xmlns', YANG_NAMESPACE);
  const errorInfo = [
    ...(['bad-attribute', 'bad-element', 'bad-namespace', 'session-id'] as const).flatMap((name) =>
      baseInfo[name] === undefined ? [] : textElement(name, baseInfo[name]),
    ),
    ...nonUnique.map((leaf) => dataPath('non-unique', leaf, inYang)),
    missingChoice === undefined ? '' : textElement('missing-choice', missingChoice, inYang),
    info.xml ?? '',
  ].join('');
  return [
    `<rpc-error><error-type>${type}</error-type><error-tag>${tag}</error-tag><error-severity>error</error-severity>`,
    appTag === undefined ? '' : textElement('error-app-tag', appTag),
    textElement('error-path', path, declarations(namespaces)),
    textElement('error-message', message, ' xml:lang="en"'),
    errorInfo && `<error-info>${errorInfo}</error-info>`,
    '</rpc-error>',
  ].join('');
}

/** An element that holds an instance-identifier. */
export function dataPath(name: string, path: InstancePath, attributes: string): string {
  const namespaces: Namespaces = new Map();
  const text = formatUnmaskedXmlPath(path, namespaces);
  return textElement(name, text, attributes + declarations(namespaces));
}
