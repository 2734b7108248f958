import { getOrCreate } from '../common/collections.js';
import type { InnerNode } from './nodes.js';
import type { Statement } from './source/statement.js';

const firstNodes = new WeakMap<Statement, Map<string, InnerNode>>();

/**
 * One node that stands for all of a schema with the same plain content, such as those of a grouping that is used in
 * many places. Whatever depends only on the content can be worked out on it, and the others stay unbuilt.
 */
export function representativeOf(node: InnerNode): InnerNode {
  if (node.kind === 'root' || !node.hasPlainContent) return node;
  const inherited = `${node.module.name} ${node.config} ${node.status} ${node.isHidden}`;
  const ofStatement = getOrCreate(firstNodes, node.statement, () => new Map<string, InnerNode>());
  return getOrCreate(ofStatement, inherited, () => node);
}

/** Remembers which plain content of one schema equals which of another, so that it is built and compared once. */
export class EqualContent {
  private readonly equal = new Map<InnerNode, InnerNode>();

  /** What `compare` finds below two nodes. It is not called if the same content has had no difference before. */
  differences<Difference>(one: InnerNode, other: InnerNode, compare: () => Difference[]): Difference[] {
    const [left, right] = [representativeOf(one), representativeOf(other)];
    if (this.equal.get(left) === right) return [];
    const found = compare();
    if (found.length === 0 && one.hasPlainContent) this.equal.set(left, right);
    return found;
  }
}
