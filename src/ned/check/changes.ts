import { quote } from '../../common/wording.js';
import { type Diff, diffTrees, kindOf, subjectOf } from '../../data/diff.js';
import { type Branch, type Instance, pairsOf, stepTo } from '../../data/tree.js';
import { formatPath, type InstancePath } from '../../yang/instance-path.js';
import { childrenOf, type DataNode, isSecret, isTyped } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';

/** A node that was created, deleted, moved or given another value. */
export interface Change {
  readonly node: DataNode;
  readonly path: InstancePath;
  readonly before: Instance | undefined;
  readonly after: Instance | undefined;
}

export function changesIn(diff: Diff, parent: InstancePath = []): Change[] {
  return diff.flatMap((each) => {
    const { schema: node, key, before, after, position, children } = each;
    const path = [...parent, stepTo(node, key, subjectOf(each))];
    const own = kindOf(each) !== 'keep' || position ? [{ node, path, before, after }] : [];
    return [...own, ...changesIn(children, path)];
  });
}

/** Without defaults that come or go, which a device reports as its with-defaults mode has it (RFC 6243). */
export function changesBetween({ root }: Schema, from: Branch, to: Branch): Change[] {
  return changesIn(diffTrees(root, from, to)).filter(
    ({ node, before, after }) =>
      !isTyped(node) ||
      ![before, after].every((value) => typeof value !== 'string' || node.defaults.includes(value)),
  );
}

/** Whether a path is that of one of the changes, or leads into it. */
export function isInside(path: string, changes: readonly Change[]): boolean {
  return changes.some((change) => `${path}/`.startsWith(`${formatPath(change.path)}/`));
}

/** A node and all that its instance holds. */
export function nodesIn(node: DataNode, instance: Instance | undefined): DataNode[] {
  if (typeof instance !== 'object') return instance === undefined ? [] : [node];
  const inside = childrenOf(node).flatMap((child) =>
    [...pairsOf(instance, child)].flatMap(([, each]) => nodesIn(child, each)),
  );
  return [node, ...inside];
}

export function describeChange({ node, before, after }: Change): string {
  const [was, is] = [before, after].map((value) =>
    typeof value === 'string' && node.kind === 'leaf' && !isSecret(node) ? quote(value) : undefined,
  );
  if (before === undefined) return is ? `set to ${is}` : 'created';
  if (after === undefined) return was ? `deleted (it was ${was})` : 'deleted';
  if (node.kind === 'list' || node.kind === 'leaf-list') return 'moved';
  return was && is ? `changed from ${was} to ${is}` : 'changed';
}
