import type { InstancePath } from '../../yang/instance-path.js';
import { type DataNode, type InnerNode, isInner, lineageOf } from '../../yang/nodes.js';
import { representativeOf } from '../../yang/plain-content.js';
import { type EditDocument, editOf } from '../edit/edit.js';
import { RpcError } from '../rpc-error.js';

/**
 * Finds where a file belongs that starts below the top level, as the reply to a REST request for a part does.
 * `isFirst` tells the nodes that it may start with. Undefined if not exactly one fits.
 */
export function parentOfPart(
  root: InnerNode,
  isFirst: (node: DataNode) => boolean,
  line: number,
): InnerNode | undefined {
  if (root.kind !== 'root' || root.content.children.some(isFirst)) return undefined;
  const nodes = innerNodesWhere(root, isFirst);
  const listAbove = ({ parent }: DataNode): DataNode | undefined =>
    lineageOf(parent).findLast(({ kind }) => kind === 'list');
  const [node, second] = nodes.filter((each) => !listAbove(each));
  const [first] = nodes;
  const list = first && listAbove(first);
  if (!node && list) {
    const message = `${first.name} belongs in an entry of ${list.name}, and the file does not say which; save the configuration from the top, or with "vts-sim show PATH"`;
    throw new RpcError('bad-element', message, { line });
  }
  return second ? undefined : node?.parent;
}

/** Repeated plain content is built again only if it has such a node. */
function innerNodesWhere(root: InnerNode, matches: (node: DataNode) => boolean): DataNode[] {
  const withNone = new Set<InnerNode>();
  const search = (parent: InnerNode): DataNode[] => {
    const same = representativeOf(parent);
    if (withNone.has(same)) return [];
    const found = parent.content.children.flatMap((child) =>
      isInner(child) ? [...(matches(child) ? [child] : []), ...search(child)] : [],
    );
    if (found.length === 0) withNone.add(same);
    return found;
  };
  return search(root);
}

export function pathOfPart(parent: InnerNode): InstancePath {
  return lineageOf(parent).map((schema) => ({ schema, keys: [] }));
}

/** Puts the content of `parent` inside the containers above it. */
export function fromTheTop(parent: InnerNode, { edits, errors }: EditDocument): EditDocument {
  return { edits: lineageOf(parent).reduceRight((inner, node) => [editOf(node, inner)], edits), errors };
}
