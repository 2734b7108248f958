import type { Axis } from './ast.js';
import { chargeForNodes } from './budget.js';
import type { XPathNode } from './node.js';

export function isReverseAxis(axis: Axis): boolean {
  return axis.startsWith('ancestor') || axis.startsWith('preceding');
}

/** The nodes of an axis that pass a test, nearest first (XPath 1.0 section 2.2). */
export function axisNodes<N extends XPathNode<N>>(axis: Axis, node: N, passes: (node: N) => boolean): N[] {
  const within = (tops: readonly N[]): N[] => {
    const found: N[] = [];
    for (const top of tops) walk(top, (each) => void (passes(each) && found.push(each)));
    return found;
  };
  switch (axis) {
    case 'self':
      return passes(node) ? [node] : [];
    case 'child':
      return chargeForNodes(node.children()).filter(passes);
    case 'parent':
      return node.parent && passes(node.parent) ? [node.parent] : [];
    case 'ancestor':
      return lineage(node).slice(1).filter(passes);
    case 'ancestor-or-self':
      return lineage(node).filter(passes);
    case 'descendant':
      return within(node.children());
    case 'descendant-or-self':
      return within([node]);
    case 'following-sibling':
      return siblings(node, 1).filter(passes);
    case 'preceding-sibling':
      return siblings(node, -1).filter(passes).reverse();
    case 'following':
      return lineage(node).flatMap((ancestor) => within(siblings(ancestor, 1)));
    case 'preceding':
      return lineage(node).flatMap((ancestor) => within(siblings(ancestor, -1)).reverse());
    case 'attribute':
    case 'namespace':
      return [];
  }
}

/** Visits a node and its descendants, in document order. */
export function walk<N extends XPathNode<N>>(node: N, visit: (node: N) => void): void {
  visit(node);
  for (const child of chargeForNodes(node.children())) walk(child, visit);
}

function lineage<N extends XPathNode<N>>(node: N): readonly N[] {
  const nodes: N[] = [];
  for (let next: N | undefined = node; next; next = next.parent) nodes.push(next);
  return chargeForNodes(nodes);
}

function siblings<N extends XPathNode<N>>(node: N, side: 1 | -1): N[] {
  const all = chargeForNodes(node.parent?.children() ?? []);
  return all.filter((other) => Math.sign(other.compareToSibling(node)) === side);
}
