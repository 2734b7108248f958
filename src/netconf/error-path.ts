import type { ErrorDetails } from '../data/rpc-error.js';
import type { XmlElement } from '../xml/element.js';
import { NETCONF_NAMESPACE } from '../xml/namespaces.js';
import type { XmlTag } from '../xml/reader.js';
import { formatUnmaskedXmlPath } from '../yang/instance-path.js';
import type { Namespaces } from '../yang/types/type.js';
import { ACTIONS_NAMESPACE } from './namespaces.js';

/**
 * The `error-path` of RFC 6241 section 4.3: a path in the data if the error is about a data node, and otherwise a
 * path in the request. Notes the prefixes that it needs in `namespaces`.
 */
export function errorPath(
  { path = [], element, parameterPath = [] }: ErrorDetails,
  request: XmlElement | undefined,
  namespaces: Namespaces,
): string {
  const inData = path.length > 0 ? formatUnmaskedXmlPath(path, namespaces) : '';
  // The input of an rpc or action has no slot in a datastore, and exists only in the request.
  const isInput = path.some(({ schema }) => schema.slot < 0);
  if (inData && !(isInput && request)) return inData;
  if (!request) return `/${prefixFor(NETCONF_NAMESPACE, namespaces)}:rpc`;
  const route = isInput
    ? routeToInvocation(
        request,
        path.some(({ schema }) => schema.slot < 0 && schema.parent.kind !== 'root'),
      )
    : ((element && routeTo(element, request)) ?? routeByNames(request, parameterPath));
  return route.map((each, index) => stepTo(each, route[index - 1], namespaces)).join('') + inData;
}

/** The elements around an rpc of the modules, or around the top-level node that leads to an action. */
function routeToInvocation(request: XmlElement, isAction: boolean): XmlElement[] {
  if (!isAction) return [request];
  return routeByNames(request, request.children[0]?.tag.namespace === ACTIONS_NAMESPACE ? ['data'] : []);
}

function routeTo(tag: XmlTag, from: XmlElement): XmlElement[] | undefined {
  if (from.tag === tag) return [from];
  for (const child of from.children) {
    const rest = routeTo(tag, child);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** Leads to the operation, and on through as many of the names as the request has. */
function routeByNames(request: XmlElement, names: readonly string[]): XmlElement[] {
  const route = [request];
  let next = request.children[0];
  for (let index = 0; next; index++) {
    route.push(next);
    next = next.children.find(({ tag }) => tag.name === names[index]);
  }
  return route;
}

function stepTo(element: XmlElement, parent: XmlElement | undefined, namespaces: Namespaces): string {
  const { name, namespace } = element.tag;
  const namesakes =
    parent?.children.filter(({ tag }) => tag.name === name && tag.namespace === namespace) ?? [];
  const position = namesakes.length > 1 ? `[${namesakes.indexOf(element) + 1}]` : '';
  return `/${namespace && `${prefixFor(namespace, namespaces)}:`}${name}${position}`;
}

function prefixFor(namespace: string, namespaces: Namespaces): string {
  const stem = namespace === NETCONF_NAMESPACE ? 'nc' : 'op';
  let prefix = stem;
  for (let number = 2; (namespaces.get(prefix) ?? namespace) !== namespace; number++) {
    prefix = `${stem}${number}`;
  }
  namespaces.set(prefix, namespace);
  return prefix;
}
