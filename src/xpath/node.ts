import { isPauseDue, type Work } from '../common/work.js';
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

const MOST_SORTED_AT_ONCE = 1024;

/** A `NodeSetBuilder` for node-sets that are too large to sort without a pause. */
export class LargeNodeSetBuilder<N extends XPathNode<N>> {
  /** Node-sets, each at least twice as large as the next. */
  private readonly sets: N[][] = [];
  private unsorted: N[] = [];

  *add(nodes: Iterable<N>): Work<void> {
    for (const node of nodes) {
      if (this.unsorted.push(node) === MOST_SORTED_AT_ONCE) this.sets.push(yield* this.mergeUpTo(2));
    }
  }

  build(): Work<N[]> {
    return this.mergeUpTo(Infinity);
  }

  /** Merges the unsorted nodes with each set that is less than `ratio` times as large as the result so far. */
  private *mergeUpTo(ratio: number): Work<N[]> {
    let merged = toNodeSet(this.unsorted);
    this.unsorted = [];
    for (let last; (last = this.sets.at(-1)) && last.length < ratio * (merged.length + 1); this.sets.pop()) {
      merged = yield* union(last, merged);
    }
    if (isPauseDue()) yield;
    return merged;
  }
}

/** The union of two node-sets. */
export function* union<N extends XPathNode<N>>(left: readonly N[], right: readonly N[]): Work<N[]> {
  const [last, first] = [left.at(-1), right[0]];
  if (!last || !first || compareDocumentOrder(last, first) < 0) return left.concat(right);
  const nodes: N[] = [];
  let [inLeft, inRight] = [0, 0];
  for (let a, b; (a = left[inLeft]) && (b = right[inRight]);) {
    xpathBudget.spend(1);
    const order = compareDocumentOrder(a, b);
    nodes.push(order <= 0 ? a : b);
    if (order <= 0) inLeft++;
    if (order >= 0) inRight++;
    if (isPauseDue()) yield;
  }
  return nodes.concat(left.slice(inLeft), right.slice(inRight));
}

export function rootOf<N extends XPathNode<N>>(node: N): N {
  return node.parent ? rootOf(node.parent) : node;
}
