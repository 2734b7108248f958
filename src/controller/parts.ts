// A part is the data at one path. A last step with no keys stands for a whole list or leaf-list.
import { atOnce } from '../common/work.js';
import { type Diff, kindOf, subjectOf } from '../data/diff/diff.js';
import { childEdits, type Edit, keysOfEdit } from '../data/edit/edit.js';
import { resolveUnions } from '../data/edit/resolve-unions.js';
import { BranchDraft } from '../data/tree/branch-draft.js';
import type { Branch } from '../data/tree/instance.js';
import { asBranch, entryKey, instanceOf, stepTo } from '../data/tree/tree.js';
import { formatUnmaskedPath, type InstancePath } from '../yang/instance-path.js';
import {
  type DataNode,
  isKeyLeaf,
  isNonPresence,
  isSequence,
  otherCaseNodes,
  nonPlainChildrenOf,
  type SchemaNode,
} from '../yang/nodes.js';
import type { Schema } from '../yang/schema.js';
import type { RemoteDevice } from './remote-device.js';

/** With more parts than this, a filter for each costs more than reading their top-level nodes. */
const MOST_PARTS = 1000;

export interface Parts {
  readonly paths: readonly InstancePath[];
  /** The copy, with the device's data at those paths. */
  readonly tree: Branch;
}

/** The parts that a diff writes, or removes by choosing another case. */
export function pathsOfDiff(diff: Diff, parent: InstancePath = []): InstancePath[] {
  return diff.flatMap((node) => {
    const { schema, key, position, children } = node;
    const whole = (each: DataNode): InstancePath => [...parent, { schema: each, keys: [] }];
    const otherCases = otherCaseNodes(schema).map(whole);
    // An entry's place can be seen only in the whole list.
    if (position || schema.kind === 'leaf-list') return [whole(schema), ...otherCases];
    const path = [...parent, stepTo(schema, key, subjectOf(node))];
    return [...(kindOf(node) === 'keep' ? pathsOfDiff(children, path) : [path]), ...otherCases];
  });
}

/** The parts that edits name, whether or not they would change the copy. */
export function pathsOfEdits(edits: readonly Edit[], parent: InstancePath = []): InstancePath[] {
  return edits.flatMap((edit) => {
    const { schema, operation = 'merge' } = edit;
    if (edit.insert || schema.kind === 'leaf-list') return [[...parent, { schema, keys: [] }]];
    const path = [...parent, { schema, keys: keysOfEdit(edit) }];
    const inner = childEdits(edit).filter((child) => !isKeyLeaf(child.schema));
    return operation === 'merge' && inner.length > 0 ? pathsOfEdits(inner, path) : [path];
  });
}

/** The parts that hold each node with a `when`. A device deletes such a node when a change makes that false. */
export function conditionalPaths(node: SchemaNode, parent: InstancePath = []): InstancePath[] {
  return nonPlainChildrenOf(node).flatMap((schema) => {
    if (!schema.config) return [];
    const path = [...parent, { schema, keys: [] }];
    if (schema.whens.length > 0) return [path];
    const inner = conditionalPaths(schema, path);
    return inner.length > 0 && isSequence(schema) ? [path] : inner;
  });
}

/** The paths that lie in none of `known`, each once. */
export function pathsOutside(known: readonly InstancePath[], paths: readonly InstancePath[]): InstancePath[] {
  const seen = new Set(known.map((path) => formatUnmaskedPath(path)));
  return paths
    .toSorted((one, other) => one.length - other.length)
    .filter((path) => {
      const covers = path.flatMap((step, index) => [
        [...path.slice(0, index), step],
        [...path.slice(0, index), { schema: step.schema, keys: [] }],
      ]);
      if (covers.some((each) => seen.has(formatUnmaskedPath(each)))) return false;
      seen.add(formatUnmaskedPath(path));
      return true;
    });
}

/**
 * Reads parts of running into `copy`. If the reply or the copy lacks an entry or a presence container on the
 * way to a part, that node is read whole: a filter that selects nothing in a node need not show that it exists.
 */
export async function readParts(
  remote: RemoteDevice,
  schema: Schema,
  copy: Branch,
  wanted: readonly InstancePath[],
): Promise<Parts> {
  const paths = pathsOutside([], wanted.length > MOST_PARTS ? topLevelPaths(wanted) : wanted);
  if (paths.length === 0) return { paths, tree: copy };
  const found = await remote.read(schema, paths);
  const lacking = (path: InstancePath): InstancePath[] => {
    const depth = Math.min(depthReached(found, path), depthReached(copy, path));
    return depth < path.length - 1 ? [path.slice(0, depth + 1)] : [];
  };
  const complete = paths.filter((path) => lacking(path).length === 0);
  const rest = await readParts(
    remote,
    schema,
    withParts(schema, copy, found, complete),
    paths.flatMap(lacking),
  );
  return { paths: pathsOutside([], [...rest.paths, ...complete]), tree: rest.tree };
}

function topLevelPaths(paths: readonly InstancePath[]): InstancePath[] {
  return paths.map((path) => path.slice(0, 1).map(({ schema }) => ({ schema, keys: [] })));
}

/** `tree`, with what `found` has or lacks at each path. */
export function withParts(
  schema: Schema,
  tree: Branch,
  found: Branch,
  paths: readonly InstancePath[],
): Branch {
  return atOnce(
    resolveUnions(
      schema,
      tree,
      paths.reduce((into, path) => withPart(into, found, path), tree),
    ),
  );
}

function withPart(tree: Branch, found: Branch, [step, ...rest]: InstancePath): Branch {
  if (!step) return found;
  const { schema, keys } = step;
  const draft = new BranchDraft(tree);
  if (isSequence(schema) && keys.length === 0) {
    draft.setAll(schema, found[schema.slot]);
    return draft.finish();
  }
  const key = entryKey(schema, keys);
  const [ours, theirs] = [instanceOf(tree, schema, key), instanceOf(found, schema, key)];
  const next =
    rest.length > 0 && ours !== undefined ? withPart(asBranch(ours), asBranch(theirs), rest) : theirs;
  if (next === undefined) draft.delete(schema, key);
  else draft.set(schema, key, next);
  return draft.finish();
}

/** How many steps of a path lead to nodes that exist. */
function depthReached(tree: Branch, path: InstancePath): number {
  let branch = tree;
  for (const [depth, { schema, keys }] of path.slice(0, -1).entries()) {
    const instance = instanceOf(branch, schema, entryKey(schema, keys));
    if (instance === undefined && !isNonPresence(schema)) return depth;
    branch = asBranch(instance);
  }
  return path.length;
}
