import { withDeferrals } from '../../common/deferral.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { trimSpace, type XmlElement } from '../../xml/element.js';
import { chargeForNodes, xpathBudget } from '../../xpath/budget.js';
import { LargeNodeSetBuilder } from '../../xpath/node.js';
import type { ModuleSet } from '../../yang/module-set.js';
import { type DataNode, isInner, isTyped, type SchemaNode, type TypedNode } from '../../yang/nodes.js';
import type { ValueContext } from '../../yang/types/type.js';
import { readingsOf } from '../../yang/types/value.js';
import { candidates, type Match } from '../indexes/search.js';
import type { Cursor } from '../tree/cursor.js';
import { type DefaultsMode, isReported } from '../tree/with-defaults.js';
import { meteredWithPauses } from '../xpath/metered.js';
import { holdsText, isContentMatch, matchesNamespace, selectContent } from './subtree-content.js';

/** A way to satisfy a content match node: by the value of a leaf, or by the text of an anyxml. */
type Way = Match | { readonly anyxml: DataNode; readonly element: XmlElement };

/** A selection node, or a containment node with its own set. */
interface Selection {
  readonly node: DataNode;
  readonly element: XmlElement;
  readonly inner: SiblingSet | undefined;
}

/** A set of sibling filter elements, resolved against the children of one schema node. */
interface SiblingSet {
  /** For each content match node, the ways in which it can be satisfied. */
  readonly matches: readonly (readonly Way[])[];
  readonly selections: readonly Selection[];
  readonly hasOnlyMatches: boolean;
}

/** The node-set that a subtree filter selects (RFC 6241 section 6). */
export function selectSubtrees(
  root: Cursor,
  filter: readonly XmlElement[],
  mode: DefaultsMode,
): Work<Cursor[]> {
  function* selectAll(): Work<Cursor[]> {
    const selected = new LargeNodeSetBuilder<Cursor>();
    // Each top-level element is a subtree of its own, which the others neither widen nor narrow.
    for (const element of filter) {
      const set = yield* resolve([element], root.schema, root.view.schema.modules);
      yield* select(root, { ...set, hasOnlyMatches: false }, mode, selected);
    }
    return yield* selected.build();
  }
  return meteredWithPauses(root, () => 'the filter', selectAll());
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

function* resolve(elements: readonly XmlElement[], parent: SchemaNode, modules: ModuleSet): Work<SiblingSet> {
  xpathBudget.spend(elements.length);
  const matches: Way[][] = [];
  const selections: Selection[] = [];
  for (const element of elements) {
    if (isPauseDue()) yield;
    const nodes = nodesNamedBy(element, parent);
    if (isContentMatch(element)) {
      matches.push(nodes.flatMap((node) => waysToMatch(node, element, modules)));
      continue;
    }
    for (const node of nodes) {
      const isResolved = element.children.length > 0 && node.kind !== 'anydata';
      const inner = isResolved ? yield* resolve(element.children, node, modules) : undefined;
      selections.push({ node, element, inner });
    }
  }
  return { matches, selections, hasOnlyMatches: matches.length === elements.length };
}

function waysToMatch(node: DataNode, element: XmlElement, modules: ModuleSet): Way[] {
  if (node.kind === 'anydata') return [{ anyxml: node, element }];
  return isTyped(node) ? valuesFor(node, element, modules).map((value) => ({ leaf: node, value })) : [];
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

function* select(
  cursor: Cursor,
  set: SiblingSet,
  mode: DefaultsMode,
  selected: LargeNodeSetBuilder<Cursor>,
): Work<void> {
  const matched: Cursor[][] = [];
  for (const ways of set.matches) {
    if (isPauseDue()) yield;
    const found = yield* withDeferrals(() =>
      ways.flatMap((match) =>
        'anyxml' in match
          ? cursor.instances(match.anyxml).filter((each) => holdsText(each, match.element))
          : chargeForNodes([...candidates(cursor, match.leaf, [match])]).filter(
              (leaf) => leaf.hasValue(match.value) && isReported(leaf, mode),
            ),
      ),
    );
    if (found.length === 0) return;
    matched.push(found);
  }
  if (set.hasOnlyMatches) return yield* selected.add([cursor]);
  if (matched.length > 0) yield* selected.add(matched.flat());
  for (const { node, element, inner } of set.selections) {
    const certain =
      inner?.matches
        .filter((ways) => ways.length === 1)
        .flat()
        .filter((way) => 'leaf' in way) ?? [];
    xpathBudget.spend(1 + (inner?.matches.length ?? 0));
    if (isPauseDue()) yield;
    for (const child of yield* withDeferrals(() => [...candidates(cursor, node, certain)])) {
      xpathBudget.spend(1);
      if (isPauseDue()) yield;
      if (inner) yield* select(child, inner, mode, selected);
      else if (node.kind === 'anydata' && element.children.length > 0) {
        yield* selectContent(child, element.children, selected);
      } else yield* selected.add([child]);
    }
  }
}
