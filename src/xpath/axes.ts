import type { Axis } from './ast.js';
import type { XPathNode } from './node.js';

export function isReverseAxis(axis: Axis): boolean {
  return axis.startsWith('ancestor') || axis.startsWith('preceding');
}

/** The nodes of an axis, nearest first (XPath 1.0 section 2.2). */
export function axisNodes<N extends XPathNode<N>>(axis: Axis, node: N): readonly N[] {
  switch (axis) {
    case 'self':
      return [node];
    case 'child':
      return node.children();
    case 'parent':
      return node.parent ? [node.parent] : [];
    case 'ancestor':
      return lineage(node).slice(1);
    case 'ancestor-or-self':
      return lineage(node);
    case 'descendant':
      return subtree(node).slice(1);
    case 'descendant-or-self':
      return subtree(node);
    case 'following-sibling':
      return siblings(node, 1);
    case 'preceding-sibling':
      return siblings(node, -1).reverse();
    case 'following':
      return lineage(node).flatMap((ancestor) => siblings(ancestor, 1).flatMap((other) => subtree(other)));
    case 'preceding':
      return lineage(node).flatMap((ancestor) =>
        siblings(ancestor, -1)
          .flatMap((other) => subtree(other))
          .reverse(),
      );
    case 'attribute':
    case 'namespace':
      return [];
  }
}

function lineage<N extends XPathNode<N>>(node: N): N[] {
  return node.parent ? [node, ...lineage(node.parent)] : [node];
}

function subtree<N extends XPathNode<N>>(node: N, found: N[] = []): N[] {
  found.push(node);
  for (const child of node.children()) subtree(child, found);
  return found;
}

function siblings<N extends XPathNode<N>>(node: N, side: 1 | -1): N[] {
  return node.parent?.children().filter((other) => Math.sign(other.compareToSibling(node)) === side) ?? [];
}
