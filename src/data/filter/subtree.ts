import { trimSpace, type XmlElement } from '../../xml/element.js';
import { NETCONF_NAMESPACE, NOTIFICATION_NAMESPACE } from '../../xml/namespaces.js';
import { chargeForNodes, xpathBudget } from '../../xpath/budget.js';
import { NodeSetBuilder } from '../../xpath/node.js';
import type { ModuleSet } from '../../yang/module-set.js';
import { type DataNode, isInner, isTyped, type SchemaNode } from '../../yang/nodes.js';
import { Rejection } from '../../yang/types/type.js';
import { candidates, type Match } from '../indexes/search.js';
import type { Cursor } from '../tree/cursor.js';
import { type DefaultsMode, isReported } from '../tree/with-defaults.js';
import { metered } from '../xpath/metered.js';

/** A set of sibling filter elements, resolved against the children of one schema node. */
interface SiblingSet {
  /** For each content match node, the ways in which it can be satisfied. */
  readonly matches: readonly (readonly Match[])[];
  /** Selection nodes, and containment nodes with their own sets. */
  readonly selections: readonly { readonly node: DataNode; readonly inner: SiblingSet | undefined }[];
  readonly hasOnlyMatches: boolean;
}

/** The node-set that a subtree filter selects (RFC 6241 section 6). */
export function selectSubtrees(root: Cursor, filter: readonly XmlElement[], mode: DefaultsMode): Cursor[] {
  const selectAll = (): Cursor[] => {
    const selected = new NodeSetBuilder<Cursor>();
    // Each top-level element is a subtree of its own, which the others neither widen nor narrow.
    for (const element of filter) {
      const set = resolve([element], root.schema, root.view.schema.modules);
      select(root, { ...set, hasOnlyMatches: false }, mode, selected);
    }
    return selected.build();
  };
  return metered(root, () => 'the filter', selectAll);
}

/** The children of `parent` that a filter element names. */
function nodesNamedBy({ tag }: XmlElement, parent: SchemaNode): readonly DataNode[] {
  // Section 6.2.2: no data has attributes, so an attribute match fails.
  if (!isInner(parent) || tag.attributes.length > 0) return [];
  // Section 6.2.1. An element that merely inherits the namespace of its request was meant to have none.
  const isWildcard = ['', NETCONF_NAMESPACE, NOTIFICATION_NAMESPACE].includes(tag.namespace);
  const { content } = parent;
  const named = [
    ...content.named(tag.name),
    ...content.notifications.filter(({ name }) => name === tag.name),
  ];
  return named.filter(({ module }) => isWildcard || module.namespace === tag.namespace);
}

function resolve(elements: readonly XmlElement[], parent: SchemaNode, modules: ModuleSet): SiblingSet {
  xpathBudget.spend(elements.length);
  const isContentMatch = ({ children, content }: XmlElement): boolean =>
    children.length === 0 && trimSpace(content) !== '';
  const matches = elements.filter(isContentMatch).map((element) =>
    nodesNamedBy(element, parent)
      .filter(isTyped)
      .flatMap((leaf) =>
        // Section 6.2.5 ignores the space around a value, but a string may also be stored with it.
        [...new Set([trimSpace(element.content), element.content])]
          .map((text) => leaf.type.parse(text, modules.xmlContext(element.tag.scope)))
          .flatMap((value) => (value instanceof Rejection ? [] : { leaf, value })),
      ),
  );
  const selections = elements
    .filter((element) => !isContentMatch(element))
    .flatMap((element) =>
      nodesNamedBy(element, parent).map((node) => {
        const isWhole = element.children.length === 0 || node.kind === 'anydata';
        return { node, inner: isWhole ? undefined : resolve(element.children, node, modules) };
      }),
    );
  return { matches, selections, hasOnlyMatches: matches.length === elements.length };
}

function select(cursor: Cursor, set: SiblingSet, mode: DefaultsMode, selected: NodeSetBuilder<Cursor>): void {
  const matched: Cursor[][] = [];
  for (const ways of set.matches) {
    const found = ways.flatMap((match) =>
      chargeForNodes([...candidates(cursor, match.leaf, [match])]).filter(
        (leaf) => leaf.value === match.value && isReported(leaf, mode),
      ),
    );
    if (found.length === 0) return;
    matched.push(found);
  }
  if (set.hasOnlyMatches) {
    selected.add([cursor]);
    return;
  }
  selected.add(matched.flat());
  for (const { node, inner } of set.selections) {
    const certain = inner?.matches.filter((ways) => ways.length === 1).flat() ?? [];
    xpathBudget.spend(1 + (inner?.matches.length ?? 0));
    for (const child of candidates(cursor, node, certain)) {
      xpathBudget.spend(1);
      if (inner) select(child, inner, mode, selected);
      else selected.add([child]);
    }
  }
}
