import { trimSpace, type XmlElement } from '../../xml/element.js';
import { chargeForNodes, xpathBudget } from '../../xpath/budget.js';
import { NodeSetBuilder } from '../../xpath/node.js';
import type { ModuleSet } from '../../yang/module-set.js';
import { type DataNode, isInner, isTyped, type SchemaNode, type TypedNode } from '../../yang/nodes.js';
import type { ValueContext } from '../../yang/types/type.js';
import { readingsOf } from '../../yang/types/value.js';
import { candidates, type Match } from '../indexes/search.js';
import type { Cursor } from '../tree/cursor.js';
import { type DefaultsMode, isReported } from '../tree/with-defaults.js';
import { metered } from '../xpath/metered.js';
import { holdsText, isContentMatch, matchesNamespace, selectContent } from './subtree-content.js';

/** A way to satisfy a content match node: by the value of a leaf, or by the text of an anyxml. */
type Way = Match | { readonly anyxml: DataNode; readonly element: XmlElement };

/** A set of sibling filter elements, resolved against the children of one schema node. */
interface SiblingSet {
  /** For each content match node, the ways in which it can be satisfied. */
  readonly matches: readonly (readonly Way[])[];
  /** Selection nodes, and containment nodes with their own sets. */
  readonly selections: readonly {
    readonly node: DataNode;
    readonly element: XmlElement;
    readonly inner: SiblingSet | undefined;
  }[];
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
export function nodesNamedBy({ tag }: XmlElement, parent: SchemaNode): readonly DataNode[] {
  // Section 6.2.2: no data has attributes, so an attribute match fails.
  if (!isInner(parent) || tag.attributes.length > 0) return [];
  const { content } = parent;
  const named = [
    ...content.named(tag.name),
    ...content.notifications.filter(({ name }) => name === tag.name),
  ];
  return named.filter(({ module }) => matchesNamespace(tag, module.namespace));
}

function resolve(elements: readonly XmlElement[], parent: SchemaNode, modules: ModuleSet): SiblingSet {
  xpathBudget.spend(elements.length);
  const matches = elements.filter(isContentMatch).map((element) =>
    nodesNamedBy(element, parent).flatMap((node): Way[] => {
      if (node.kind === 'anydata') return [{ anyxml: node, element }];
      return isTyped(node) ? valuesFor(node, element, modules).map((value) => ({ leaf: node, value })) : [];
    }),
  );
  const selections = elements
    .filter((element) => !isContentMatch(element))
    .flatMap((element) =>
      nodesNamedBy(element, parent).map((node) => {
        const isResolved = element.children.length > 0 && node.kind !== 'anydata';
        return { node, element, inner: isResolved ? resolve(element.children, node, modules) : undefined };
      }),
    );
  return { matches, selections, hasOnlyMatches: matches.length === elements.length };
}

/** The values of a leaf that a content match node can mean. */
function valuesFor(leaf: TypedNode, { tag, content }: XmlElement, modules: ModuleSet): string[] {
  const declared = modules.xmlContext(tag.scope);
  // A prefix that the filter does not declare means what it does in the server's replies.
  const asSent: ValueContext = {
    ...declared,
    moduleOf: (prefix) => {
      if (prefix === '') return tag.prefix === '' ? leaf.module : declared.moduleOf(prefix);
      if (tag.scope.resolve(prefix) !== undefined) return declared.moduleOf(prefix);
      return modules.all.find((module) => module.prefix === prefix);
    },
  };
  // Section 6.2.5 ignores the space around a value, but a string may also be stored with it.
  const values = [...new Set([trimSpace(content), content])].flatMap((text) =>
    [declared, asSent].map((context) => leaf.type.parse(text, context)),
  );
  return [...new Set(values.filter((value) => typeof value === 'string').flatMap(readingsOf))];
}

function select(cursor: Cursor, set: SiblingSet, mode: DefaultsMode, selected: NodeSetBuilder<Cursor>): void {
  const matched: Cursor[][] = [];
  for (const ways of set.matches) {
    const found = ways.flatMap((match) =>
      'anyxml' in match
        ? cursor.instances(match.anyxml).filter((each) => holdsText(each, match.element))
        : chargeForNodes([...candidates(cursor, match.leaf, [match])]).filter(
            (leaf) => leaf.hasValue(match.value) && isReported(leaf, mode),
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
  for (const { node, element, inner } of set.selections) {
    const certain =
      inner?.matches
        .filter((ways) => ways.length === 1)
        .flat()
        .filter((way) => 'leaf' in way) ?? [];
    xpathBudget.spend(1 + (inner?.matches.length ?? 0));
    for (const child of candidates(cursor, node, certain)) {
      xpathBudget.spend(1);
      if (inner) select(child, inner, mode, selected);
      else if (node.kind === 'anydata' && element.children.length > 0) {
        selectContent(child, element.children, selected);
      } else selected.add([child]);
    }
  }
}
