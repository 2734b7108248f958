import { MONITORING_NAMESPACE } from '../../netconf/namespaces.js';
import { trimSpace, type XmlElement } from '../../xml/element.js';
import { type DataNode, isTyped } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { renamePrefixes } from '../../yang/types/prefixes.js';

export interface Rules {
  /** The modules of the device that is replayed against, if it gives them. */
  readonly schema: Schema | undefined;
  /** The trace has been laid out for reading, so the space around a value means nothing. */
  readonly isPretty: boolean;
  /** The wording of errors counts too. */
  readonly strict: boolean;
}

const ID_NAME = /^(?:(?:session|transaction|lock|module-set|content|subscription)-id|locked-by-session)$/;
const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?$/;

/** RFC 6022's sessions and counters tell of everyone who has used the device, and not just of the trace. */
export function isAboutSessions({ tag }: XmlElement): boolean {
  return tag.namespace === MONITORING_NAMESPACE && (tag.name === 'sessions' || tag.name === 'statistics');
}

/** A text that is equal for two leaves if they differ in nothing but spelling, ids and times. */
export function meaningOf(
  element: XmlElement,
  node: DataNode | undefined,
  { schema, isPretty }: Rules,
): string {
  const { tag, content } = element;
  const trimmed = trimSpace(content);
  // In the configuration, an id or a time is a value that somebody has set.
  if (!node?.config) {
    const isSubscription = tag.name === 'id' && tag.namespace.endsWith(':ietf-subscribed-notifications');
    if (ID_NAME.test(tag.name) || isSubscription) return '\0id';
    if (TIME.test(trimmed)) return '\0time';
  }
  if (schema && node && isTyped(node)) {
    const value = node.type.parse(isPretty ? trimmed : content, schema.modules.xmlContext(tag.scope));
    if (typeof value === 'string') return node.type.comparable(value);
  }
  return withNamespaces(trimmed, element);
}

/** Puts each prefix's namespace in its place. */
export function withNamespaces(text: string, { tag }: XmlElement): string {
  return renamePrefixes(text, (prefix) => {
    const namespace = tag.scope.resolve(prefix);
    return namespace && `{${namespace}}`;
  });
}

/** The attributes of an element, such as the mark of a default, in a fixed order. An etag is an id. */
export function attributesOf({ tag }: XmlElement): string {
  return tag.attributes
    .filter(({ name }) => name !== 'etag')
    .map(({ namespace, name, value }) => `{${namespace}}${name}=${value}`)
    .sort()
    .join(' ');
}
