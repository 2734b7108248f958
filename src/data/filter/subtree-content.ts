import { isPauseDue, type Work } from '../../common/work.js';
import { trimSpace, XmlElement } from '../../xml/element.js';
import { NETCONF_NAMESPACE, NOTIFICATION_NAMESPACE } from '../../xml/namespaces.js';
import type { XmlTag } from '../../xml/reader.js';
import { chargeForNodes, chargeForText } from '../../xpath/budget.js';
import type { LargeNodeSetBuilder } from '../../xpath/node.js';
import type { Cursor } from '../tree/cursor.js';
import { type ContentCursor, contentOf } from './anydata-content.js';

/** RFC 6241 section 6.2.5. */
export function isContentMatch({ children, content }: XmlElement): boolean {
  return children.length === 0 && trimSpace(content) !== '';
}

/** Section 6.2.1. An element that merely inherits the namespace of its request was meant to have none. */
export function matchesNamespace({ namespace }: XmlTag, other: string): boolean {
  return namespace === other || ['', NETCONF_NAMESPACE, NOTIFICATION_NAMESPACE].includes(namespace);
}

/** Whether an anyxml, or an element inside one, holds just the text of a content match node. */
export function holdsText(cursor: Cursor, { content }: XmlElement): boolean {
  const [only, second] = contentOf(cursor) ?? [];
  return (
    !second && typeof only?.part === 'string' && trimSpace(chargeForText(only.part)) === trimSpace(content)
  );
}

/** Applies sibling filter elements to the content of an anydata or anyxml, which has no schema to go by. */
export function* selectContent(
  cursor: Cursor,
  filter: readonly XmlElement[],
  selected: LargeNodeSetBuilder<Cursor>,
): Work<void> {
  const namedBy = ({ tag }: XmlElement): ContentCursor[] =>
    chargeForNodes(contentOf(cursor) ?? []).filter(
      ({ part }) => part instanceof XmlElement && matchesTag(tag, part.tag),
    );
  if (isPauseDue()) yield;
  const matched = filter
    .filter(isContentMatch)
    .map((element) => namedBy(element).filter((child) => holdsText(child, element)));
  if (matched.some((found) => found.length === 0)) return;
  if (matched.length === filter.length) return yield* selected.add([cursor]);
  yield* selected.add(matched.flat());
  for (const element of filter.filter((each) => !isContentMatch(each))) {
    for (const child of namedBy(element)) yield* selectContent(child, element.children, selected);
  }
}

/** Section 6.2.2: the data must have each attribute of the filter element. */
function matchesTag(filter: XmlTag, data: XmlTag): boolean {
  return (
    filter.name === data.name &&
    matchesNamespace(filter, data.namespace) &&
    filter.attributes.every(({ name, namespace, value }) =>
      data.attributes.some((own) => own.name === name && own.namespace === namespace && own.value === value),
    )
  );
}
