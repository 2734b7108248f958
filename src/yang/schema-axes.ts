// XPath's axes and node tests, followed over the schema in place of data.

import { getOrCreate } from '../common/collections.js';
import type { NodeTest, Step } from '../xpath/ast.js';
import {
  childrenOf,
  type DataNode,
  descendantsOf,
  isTyped,
  lineageOf,
  rootNodeOf,
  type SchemaNode,
  type TypedNode,
} from './nodes.js';

/**
 * Narrows a dependency to one list entry: a change in that entry affects only the hosts whose `referrer` leaf
 * has the same value as the entry's `key`.
 */
export interface Join {
  readonly key: TypedNode;
  readonly referrer: TypedNode;
  /** The depth of the ancestor that the referrer shares with the constraint's host. */
  readonly depth: number;
}

/** A schema node that a constraint's XPath can reach, and how it got there. */
export interface ReachedNode {
  readonly node: SchemaNode;
  /** The depth of the highest node on the path, which is an ancestor of both the host and `node`. */
  readonly scope: number;
  readonly join?: Join | undefined;
  /** The path may have selected the leaf's text node, whose parent is the leaf itself. */
  readonly mayBeText?: boolean;
}

/** Moves up to an ancestor. A join applies to one list entry, so it is dropped when the path leaves that entry. */
export function ascendTo({ scope, join }: ReachedNode, ancestor: SchemaNode): ReachedNode {
  const staysInside = join && ancestor.depth >= join.key.parent.depth;
  return { node: ancestor, scope: Math.min(scope, ancestor.depth), join: staysInside ? join : undefined };
}

export function reachDescendants(reached: ReachedNode): ReachedNode[] {
  return descendantsOf(reached.node).map((node) => ({ ...reached, node }));
}

const descendantsByName = new WeakMap<SchemaNode, Map<string, DataNode[]>>();

/** The parents of the descendants that have this name. */
export function reachParentsOf(name: string, reached: ReachedNode): ReachedNode[] {
  let byName = descendantsByName.get(reached.node);
  if (!byName) {
    descendantsByName.set(reached.node, (byName = new Map<string, DataNode[]>()));
    for (const node of descendantsOf(reached.node)) getOrCreate(byName, node.name, () => []).push(node);
  }
  return (byName.get(name) ?? []).map(({ parent }) => ({ ...reached, node: parent }));
}

export function followAxis(axis: Step['axis'], test: NodeTest, reached: ReachedNode): ReachedNode[] {
  const { node } = reached;
  const root = rootNodeOf(node);
  const children = (parent: ReachedNode): ReachedNode[] =>
    childrenOf(parent.node)
      .filter(({ name }) => test.kind !== 'name' || (test.name ?? name) === name)
      .map((child) => ({ ...parent, node: child }));
  const withText = (found: ReachedNode[]): ReachedNode[] =>
    test.kind === 'name' ? found : found.map((each) => ({ ...each, mayBeText: isTyped(each.node) }));
  switch (axis) {
    case 'self':
      return [reached];
    case 'child':
      return isTyped(node) && test.kind !== 'name' ? withText([reached]) : children(reached);
    case 'descendant':
    case 'descendant-or-self':
      return withText([reached, ...reachDescendants(reached)]);
    case 'parent':
      return [reached.mayBeText ? node : undefined, node.parent].flatMap((parent) =>
        parent ? ascendTo(reached, parent) : [],
      );
    case 'ancestor':
    case 'ancestor-or-self':
      return [root, ...lineageOf(node)].map((ancestor) => ascendTo(reached, ancestor));
    case 'following-sibling':
    case 'preceding-sibling':
      return node.parent ? children(ascendTo(reached, node.parent)) : [];
    case 'following':
    case 'preceding':
      return withText(reachDescendants({ node: root, scope: 0 }));
    case 'attribute':
    case 'namespace':
      return [];
  }
}

export function passesNodeTest(test: NodeTest, node: SchemaNode, defaultNamespace: string): boolean {
  if (test.kind !== 'name') return test.kind === 'node' || (test.kind === 'text' && isTyped(node));
  if (node.kind === 'root' || (test.name !== undefined && test.name !== node.name)) return false;
  const namespace = test.namespace ?? (test.name === undefined ? undefined : defaultNamespace);
  return namespace === undefined || namespace === node.module.namespace;
}

/** Merges duplicates of a node into one, with the widest scope and no join. */
export function mergeDuplicates(reachedNodes: readonly ReachedNode[]): ReachedNode[] {
  const byNode = new Map<SchemaNode, ReachedNode>();
  for (const reached of reachedNodes) {
    const other = byNode.get(reached.node);
    const { node, scope, mayBeText } = reached;
    const wider = other && {
      node,
      scope: Math.min(scope, other.scope),
      mayBeText: mayBeText === true || other.mayBeText,
    };
    byNode.set(node, wider ?? reached);
  }
  return [...byNode.values()];
}
