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
