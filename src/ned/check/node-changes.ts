import { isDeepStrictEqual } from 'node:util';
import { quote } from '../../common/wording.js';
import { atOnce } from '../../common/work.js';
import { type Diff, diffTrees, kindOf, subjectOf } from '../../data/diff/diff.js';
import { instanceAt } from '../../data/generate/trial-config.js';
import type { Branch, Instance } from '../../data/tree/instance.js';
import { asBranch, asValue, keepsOrder, pairsOf, stepTo } from '../../data/tree/tree.js';
import { formatUnmaskedPath, type InstancePath } from '../../yang/instance-path.js';
import { childrenOf, type DataNode, isTyped, type TypedNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { shownValue } from '../../yang/secrets/mask.js';
import { isSecret } from '../../yang/secrets/secret-nodes.js';

/** A node that was created, deleted, moved or given another value. */
export interface NodeChange {
  readonly node: DataNode;
  readonly path: InstancePath;
  readonly before: Instance | undefined;
  readonly after: Instance | undefined;
}

export function changesIn(diff: Diff, parent: InstancePath = []): NodeChange[] {
  return diff.flatMap((each) => {
    const { schema: node, key, before, after, position, children } = each;
    const path = [...parent, stepTo(node, key, subjectOf(each))];
    const own = kindOf(each) !== 'keep' || position ? [{ node, path, before, after }] : [];
    return [...own, ...changesIn(children, path)];
  });
}

/**
 * Lists the changes between two trees. It ignores a default value that appears or disappears, since that
 * depends on the device's with-defaults mode (RFC 6243).
 */
export function changesBetween({ root }: Schema, from: Branch, to: Branch): NodeChange[] {
  return changesIn(atOnce(diffTrees(root, from, to))).filter(
    ({ node, path }) => !isTyped(node) || ![from, to].every((tree) => isAtDefault(tree, node, path)),
  );
}

/**
 * Whether a node is unset or has its default. A leaf-list must have exactly its defaults (RFC 7950 section
 * 7.7.2).
 */
function isAtDefault(tree: Branch, node: TypedNode, path: InstancePath): boolean {
  const parent = asBranch(instanceAt(tree, path.slice(0, -1)));
  const values = [...pairsOf(parent, node)].flatMap(([, value]) => asValue(value) ?? []);
  return (
    values.length === 0 ||
    isDeepStrictEqual(inComparableOrder(node, values), inComparableOrder(node, node.defaults))
  );
}

/** Sorts the values, unless their order is significant. */
export function inComparableOrder(node: TypedNode, values: readonly string[]): readonly string[] {
  return keepsOrder(node) ? values : values.toSorted();
}

export const OVERWRITES_SECRET = 'writing it would overwrite a secret';

/**
 * Whether a change replaces or deletes a secret. That cannot be undone safely, since a device may show a
 * secret only in masked or hashed form.
 */
export function overwritesSecret(changes: readonly NodeChange[]): boolean {
  return changes.some(({ node, before }) => nodesIn(node, before).some(isSecret));
}

/** Whether a path is at or below one of the changed nodes. */
export function isInside(path: string, changes: readonly NodeChange[]): boolean {
  return changes.some((change) => `${path}/`.startsWith(`${formatUnmaskedPath(change.path)}/`));
}

/** The schema nodes of an instance and of everything inside it. */
export function nodesIn(node: DataNode, instance: Instance | undefined): DataNode[] {
  if (typeof instance !== 'object') return instance === undefined ? [] : [node];
  const inside = childrenOf(node).flatMap((child) =>
    [...pairsOf(instance, child)].flatMap(([, each]) => nodesIn(child, each)),
  );
  return [node, ...inside];
}

export function describeChange({ node, before, after }: NodeChange): string {
  const [was, is] = [before, after].map((value) =>
    typeof value === 'string' && node.kind === 'leaf' && !isSecret(node)
      ? quote(shownValue(node, value))
      : undefined,
  );
  if (before === undefined) return is ? `set to ${is}` : 'created';
  if (after === undefined) return was ? `deleted (it was ${was})` : 'deleted';
  if (node.kind === 'list' || node.kind === 'leaf-list') return 'moved';
  return was && is ? `changed from ${was} to ${is}` : 'changed';
}
