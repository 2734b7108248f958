import { getOrCreate } from '../common/collections.js';
import type { InstancePath } from '../yang/instance-path.js';
import { descendantsOf } from '../yang/nodes.js';
import type { Schema } from '../yang/schema.js';
import { openTree } from './accessible-tree.js';
import { applyEdits, type Outcome } from './apply-edit.js';
import { diffTrees } from './diff.js';
import { type Edit, editAt, editsAlong, type Operation, writes } from './edit.js';
import { MAX_ERRORS, type RpcError } from './rpc-error.js';
import type { Branch } from './tree.js';
import { Checker } from './validate/checker.js';
import { type FalseWhen, whenError, whenHolds } from './validate/constraints.js';

const checkers = new WeakMap<Schema, Checker<FalseWhen>>();

/**
 * Applies edits, and then removes the nodes whose `when` has become false (RFC 7950 section 8.2).
 * It is an error if the edits themselves wrote such a node (section 8.3.2).
 */
export function editTree(
  schema: Schema,
  before: Branch,
  edits: readonly Edit[],
  defaultOperation: Operation,
): Outcome {
  const applied = applyEdits(before, edits, defaultOperation);
  const checker = getOrCreate(checkers, schema, () => {
    const conditional = descendantsOf(schema.root).filter(({ config, whens }) => config && whens.length > 0);
    return new Checker(conditional.map(whenHolds));
  });
  if (checker.isEmpty) return applied;

  const wasWritten = (path: InstancePath): boolean => {
    const along = editsAlong(edits, path);
    const last = along[path.length - 1];
    return (
      last !== undefined &&
      writes(last, along.findLast(({ operation }) => operation)?.operation ?? defaultOperation)
    );
  };
  const errors: RpcError[] = [...applied.errors];
  let { tree } = applied;
  for (;;) {
    const found = checker.checkChanges(
      openTree(schema, tree),
      diffTrees(schema.root, before, tree),
      Infinity,
    );
    const doomed = found.flatMap(({ parent, node, when }) =>
      [...parent.stored(node)].map(({ path }) => ({ path, when })),
    );
    if (doomed.length === 0) return { tree, errors };
    // A written node may only be waiting for a stale one to go.
    const stale = doomed.filter(({ path }) => !wasWritten(path));
    if (stale.length === 0) {
      errors.push(...doomed.slice(0, MAX_ERRORS).map(({ path, when }) => whenError(path, when)));
    }
    const removals = (stale.length > 0 ? stale : doomed).map(({ path }) => editAt(path, 'remove'));
    tree = applyEdits(tree, removals, 'none').tree;
  }
}
