import { getOrCreate } from '../../common/collections.js';
import type { Work } from '../../common/work.js';
import type { When } from '../../yang/condition.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { type DataNode, nonPlainDescendantsOf, isWithin, type SchemaNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { diffTrees } from '../diff/diff.js';
import { counterpartOf } from '../indexes/search.js';
import { MAX_ERRORS, type RpcError, throwIfAny } from '../rpc-error.js';
import { openTree } from '../tree/accessible-tree.js';
import type { Branch, Instance } from '../tree/instance.js';
import { asBranch, EMPTY, entryKey, instanceOf } from '../tree/tree.js';
import { Checker } from '../validate/checker.js';
import { type FalseWhen, whenError, whenHolds } from '../validate/constraints.js';
import { applyEdits, completeTree, type EditResult } from './apply-edit.js';
import {
  type Edit,
  editAt,
  type EditDocument,
  type EditOperation,
  editsAt,
  writesOrCreates,
} from './edit.js';
import { resolveUnions } from './resolve-unions.js';

/** A stored node whose `when` is false. */
interface FalseWhenInstance {
  readonly node: DataNode;
  readonly path: InstancePath;
  readonly when: When;
  readonly reads: readonly SchemaNode[];
}

const checkers = new WeakMap<Schema, Checker<FalseWhen>>();

/**
 * Applies edits, and then removes the nodes whose `when` has become false (RFC 7950 section 8.2).
 * An edit that writes such a node is an error (section 8.3.2), and has no effect on the tree.
 */
export function* editTree(
  schema: Schema,
  before: Branch,
  edits: readonly Edit[],
  defaultOperation: EditOperation,
): Work<EditResult> {
  const writersOf = ({ path }: FalseWhenInstance): Edit[] => {
    const former = path.reduce<Instance | undefined>(
      (parent, step) => instanceOf(asBranch(parent), step.schema, entryKey(step.schema, step.keys)),
      before,
    );
    return editsAt(edits, path, defaultOperation).flatMap(({ edit, operation }) =>
      writesOrCreates(edit, operation, former) ? edit : [],
    );
  };
  const refused = new Set<Edit>();
  const refusals: RpcError[] = [];
  for (;;) {
    const applied = yield* applyEdits(before, edits, defaultOperation, refused);
    let tree = yield* resolveUnions(schema, before, applied.tree, 'provisional');
    let disallowed = yield* findFalseWhens(schema, before, tree);
    // First remove the nodes with a false `when` that the request does not write. That may make the `when` of a
    // written node true.
    for (
      let stale;
      (stale = disallowed.filter((each) => writersOf(each).every((edit) => refused.has(edit)))).length > 0;
    ) {
      const removals = independentOf(stale).map(({ path }) => editAt(path, 'remove'));
      ({ tree } = yield* applyEdits(tree, removals, 'none'));
      disallowed = yield* findFalseWhens(schema, before, tree);
    }
    if (disallowed.length === 0) {
      return { tree, errors: [...applied.errors, ...refusals.slice(0, MAX_ERRORS)] };
    }
    for (const each of independentOf(disallowed)) {
      for (const edit of writersOf(each)) refused.add(edit);
      if (refusals.length < MAX_ERRORS) refusals.push(whenError(each.path, each.when));
    }
  }
}

/**
 * Builds a whole configuration, with the checks of RFC 7950 section 8.3.1 that apply to the candidate too.
 * A false `when` that `running` has already is no error.
 */
export function* wholeConfiguration(
  schema: Schema,
  document: EditDocument,
  running: Branch = EMPTY,
): Work<Branch> {
  const tree = yield* resolveUnions(schema, EMPTY, yield* completeTree(document), 'provisional');
  const disallowed = yield* findFalseWhens(schema, running, tree);
  throwIfAny(disallowed.slice(0, MAX_ERRORS).map(({ path, when }) => whenError(path, when)));
  return tree;
}

/** The nodes whose `when` is false in `tree`, but for those that `before` has with a false `when` too. */
function* findFalseWhens(schema: Schema, before: Branch, tree: Branch): Work<FalseWhenInstance[]> {
  const checker = getOrCreate(checkers, schema, () => {
    const conditional = nonPlainDescendantsOf(schema.root).filter(
      ({ config, whens }) => config && whens.length > 0,
    );
    return new Checker(conditional.map(whenHolds));
  });
  if (checker.isEmpty) return [];
  const diff = yield* diffTrees(schema.root, before, tree);
  const found = yield* checker.checkChanges(openTree(schema, tree), diff, Infinity);
  const formerRoot = openTree(schema, before);
  return found.flatMap(({ parent, node, when, reads }) => {
    const former = counterpartOf(parent, formerRoot);
    const wasFalse = former?.has(node) && former.view.falseWhen(former, node);
    const added = [...parent.stored(node)].filter(({ key }) => !wasFalse || !former?.child(node, key));
    return added.map(({ path }) => ({ node, path, when, reads }));
  });
}

/**
 * The nodes to remove first. One whose `when` reads another node in `disallowed` is left out, and is evaluated
 * again once that node is gone (RFC 7950 section 7.21.5).
 */
function independentOf(disallowed: readonly FalseWhenInstance[]): readonly FalseWhenInstance[] {
  const kinds = [...new Map(disallowed.map((each) => [each.node, each])).values()];
  const waits = ({ node, reads }: FalseWhenInstance): boolean =>
    kinds.some((other) => other.node !== node && reads.some((read) => isWithin(read, other.node)));
  const waiting = new Set(kinds.filter(waits).map(({ node }) => node));
  return waiting.size < kinds.length ? disallowed.filter(({ node }) => !waiting.has(node)) : disallowed;
}
