import { getOrCreate } from '../../common/collections.js';
import type { Work } from '../../common/work.js';
import { formatUnmaskedPath } from '../../yang/instance-path.js';
import { nonPlainDescendantsOf } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import type { Diff } from '../diff/diff.js';
import { counterpartOf } from '../indexes/search.js';
import { MAX_ERRORS, type RpcError } from '../rpc-error.js';
import { openTree } from '../tree/accessible-tree.js';
import type { Branch } from '../tree/instance.js';
import { asValue } from '../tree/tree.js';
import { Checker, type Excuse } from './checker.js';
import { constraintsOf } from './constraints.js';

const checkers = new WeakMap<Schema, Checker<RpcError>>();

function checkerOf(schema: Schema): Checker<RpcError> {
  const isConfig = ({ config }: { config: boolean }): boolean => config;
  return getOrCreate(checkers, schema, () => {
    const nodes = [schema.root, ...nonPlainDescendantsOf(schema.root)].filter(isConfig);
    return new Checker(nodes.flatMap((node) => constraintsOf(node, isConfig)));
  });
}

/** Checks every constraint on a configuration. */
export function validateTree(schema: Schema, tree: Branch): Work<RpcError[]> {
  return checkerOf(schema).checkSubtree(openTree(schema, tree), MAX_ERRORS);
}

/**
 * Checks only the constraints that `diff` can have broken, where it has made `tree`. With `before`, an error that
 * this earlier tree has too is left out, so that data which is kept in spite of its errors blocks no other change.
 */
export function* validateChanges(
  schema: Schema,
  tree: Branch,
  diff: Diff,
  before?: Branch,
): Work<RpcError[]> {
  const isOld: Excuse<RpcError> | undefined =
    before &&
    ((_, constraint, host) => {
      const former = counterpartOf(host, openTree(schema, before));
      if (!former || !constraint.check(former)) return false;
      // Another wrong value is a new error, although its message may be the same.
      return constraint.isNoWorse?.(host, former) ?? asValue(former.data) === asValue(host.data);
    });
  const errors = yield* checkerOf(schema).checkChanges(openTree(schema, tree), diff, MAX_ERRORS, isOld);
  // Two changes can cause the same error, so duplicates are dropped.
  const identity = ({ message, details }: RpcError): string =>
    `${formatUnmaskedPath(details.path ?? [])} ${message}`;
  return [...new Map(errors.map((error) => [identity(error), error])).values()];
}
