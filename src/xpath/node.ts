import { xpathBudget } from './budget.js';

/** What XPath needs of a tree. Nodes may be made on demand, so two objects can stand for one node. */
export interface XPathNode<N extends XPathNode<N>> {
  readonly nodeKind: 'root' | 'element' | 'attribute' | 'text';
  readonly parent: N | undefined;
  readonly depth: number;
  readonly localName: string;
  readonly namespace: string;
  children(): readonly N[];
  /** The child elements of that name. Without a namespace, in any namespace. */
  childrenNamed(namespace: string | undefined, name: string): readonly N[];
  /** Document order of two nodes with the same parent; 0 when they are the same node. */
  compareToSibling(other: N): number;
}

export function compareDocumentOrder<N extends XPathNode<N>>(a: N, b: N): number {
  if (a === b) return 0;
  if (!a.parent || !b.parent) return a.depth - b.depth;
  if (a.depth > b.depth) return compareDocumentOrder(a.parent, b) || 1;
  if (a.depth < b.depth) return compareDocumentOrder(a, b.parent) || -1;
  return compareDocumentOrder(a.parent, b.parent) || a.compareToSibling(b);
}

/** Makes a node-set: in document order, and with each node once. */
export function toNodeSet<N extends XPathNode<N>>(nodes: N[]): N[] {
  if (nodes.length < 2) return nodes;
  nodes.sort((a, b) => {
    xpathBudget.spend(1);
    return compareDocumentOrder(a, b);
  });
  return nodes.filter((node, index) => {
    const previous = nodes[index - 1];
    return !previous || compareDocumentOrder(previous, node) !== 0;
  });
}

const FEWEST_TO_DEDUPLICATE = 50_000;

/** Gathers a node-set. It drops repeats as it goes, or they could fill the memory. */
export class NodeSetBuilder<N extends XPathNode<N>> {
  private nodes: N[] = [];
  private deduplicateAt = FEWEST_TO_DEDUPLICATE;

  add(nodes: readonly N[]): void {
    for (const node of nodes) this.nodes.push(node);
    if (this.nodes.length > this.deduplicateAt) {
      this.deduplicateAt = FEWEST_TO_DEDUPLICATE + 2 * this.build().length;
    }
  }

  build(): N[] {
    return (this.nodes = toNodeSet(this.nodes));
  }
}

export function rootOf<N extends XPathNode<N>>(node: N): N {
  return node.parent ? rootOf(node.parent) : node;
}
