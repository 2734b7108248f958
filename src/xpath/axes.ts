import type { Axis } from './ast.js';
import { chargeForNodes } from './budget.js';
import type { XPathNode } from './node.js';

type ChildrenOf<N> = (node: N) => readonly N[];

export function isReverseAxis(axis: Axis): boolean {
  return axis.startsWith('ancestor') || axis.startsWith('preceding');
}

/** The nodes of an axis that pass a test, nearest first (XPath 1.0 section 2.2). */
export function axisNodes<N extends XPathNode<N>>(
  axis: Axis,
  node: N,
  passes: (node: N) => boolean,
  childrenOf: ChildrenOf<N>,
): N[] {
  switch (axis) {
    case 'self':
      return passes(node) ? [node] : [];
    case 'child':
      return chargeForNodes(childrenOf(node)).filter(passes);
    case 'parent':
      return node.parent && passes(node.parent) ? [node.parent] : [];
    case 'ancestor':
      return lineage(node).slice(1).filter(passes);
    case 'ancestor-or-self':
      return lineage(node).filter(passes);
    case 'following-sibling':
      return siblings(node, 1, childrenOf).filter(passes);
    case 'preceding-sibling':
      return siblings(node, -1, childrenOf).filter(passes).reverse();
    default: {
      const found: N[] = [];
      for (const top of subtreesOn(axis, node, childrenOf) ?? []) {
        walk(top, (each) => void (passes(each) && found.push(each)), childrenOf);
      }
      return isReverseAxis(axis) ? found.reverse() : found;
    }
  }
}

/** If an axis consists of whole subtrees, their top nodes in document order. */
export function subtreesOn<N extends XPathNode<N>>(
  axis: Axis,
  node: N,
  childrenOf: ChildrenOf<N>,
): readonly N[] | undefined {
  if (axis === 'descendant') return childrenOf(node);
  if (axis === 'descendant-or-self') return [node];
  if (axis === 'following') return lineage(node).flatMap((ancestor) => siblings(ancestor, 1, childrenOf));
  if (axis !== 'preceding') return undefined;
  return lineage(node)
    .toReversed()
    .flatMap((ancestor) => siblings(ancestor, -1, childrenOf));
}

/** Visits a node and its descendants, in document order. */
export function walk<N extends XPathNode<N>>(
  node: N,
  visit: (node: N) => void,
  childrenOf: ChildrenOf<N>,
): void {
  visit(node);
  for (const child of chargeForNodes(childrenOf(node))) walk(child, visit, childrenOf);
}

function lineage<N extends XPathNode<N>>(node: N): readonly N[] {
  const nodes: N[] = [];
  for (let next: N | undefined = node; next; next = next.parent) nodes.push(next);
  return chargeForNodes(nodes);
}

function siblings<N extends XPathNode<N>>(node: N, side: 1 | -1, childrenOf: ChildrenOf<N>): N[] {
  const all = chargeForNodes(node.parent && node.nodeKind !== 'attribute' ? childrenOf(node.parent) : []);
  return all.filter((other) => Math.sign(other.compareToSibling(node)) === side);
}
