import { atOnce } from '../common/work.js';
import { invert } from '../data/diff/diff.js';
import type { Branch } from '../data/tree/instance.js';
import type { Schema } from '../yang/schema.js';
import { applyStoredDiff, decodeDiff, decodeWholeTree, type Modules } from './decode-diff.js';
import type { DiffSizes } from './diff-records.js';
import { type DiffTable, recordsIn, SNAPSHOT, STARTUP } from './diff-table.js';
import { SchemalessTree } from './schemaless-tree.js';
import { decodeTree } from './shared-trees.js';

/** The changes that a stored device refers to. */
export interface StoredNumbers {
  /** 0 while change 1 serves as the snapshot. */
  readonly snapshot: number;
  readonly head: number;
  readonly revert: number | null;
  readonly startup: number | null;
}

export interface StoredTrees {
  readonly tree: Branch;
  /** An earlier version of `tree`, which the devices of a fleet may share. */
  readonly snapshot: Branch;
  /** What running was before a commit that was never confirmed. */
  readonly revertTo: Branch | undefined;
  readonly startup: Branch | undefined;
}

/** A stored diff, and the direction in which to apply it. */
type Step = readonly [number: number, direction: 'forward' | 'backward'];

function stepsBetween(from: number, to: number): Step[] {
  return Array.from({ length: Math.abs(to - from) }, (_, index) =>
    to > from ? [from + index + 1, 'forward'] : [from - index, 'backward'],
  );
}

/**
 * Applies the later diffs to the snapshot. Also gives the sizes of the snapshot alone, and with those diffs.
 * @throws SchemaMismatch if anything in them has no place in the schema.
 */
export function rebuild(
  diffs: DiffTable,
  numbers: StoredNumbers,
  schema: Schema,
  modules: Modules,
): StoredTrees & { readonly snapshotSizes: DiffSizes; readonly sizes: DiffSizes } {
  const apply = (start: Branch, steps: readonly Step[], sizes?: DiffSizes): Branch =>
    steps.reduce((tree, [number, direction]) => {
      const diff = atOnce(decodeDiff(recordsIn(diffs.parts(number), sizes), schema, modules));
      return atOnce(applyStoredDiff(tree, direction === 'forward' ? diff : invert(diff)));
    }, start);

  const { head, revert, startup } = numbers;
  const snapshot = decodeTree(schema, [...diffs.parts(numbers.snapshot > 0 ? SNAPSHOT : 1)], modules);
  const sizes = { ...snapshot.sizes };
  const tree = apply(snapshot.tree, stepsBetween(Math.max(1, numbers.snapshot), head), sizes);
  return {
    tree,
    snapshot: snapshot.tree,
    revertTo: revert === null ? undefined : apply(tree, stepsBetween(head, revert)),
    startup:
      startup === null ? undefined : apply(tree, [...stepsBetween(head, startup), [STARTUP, 'forward']]),
    snapshotSizes: snapshot.sizes,
    sizes,
  };
}

/**
 * The slower way for modules that have changed: only the data that is there in the end has to fit them.
 * @throws SchemaMismatch if it does not.
 */
export function rebuildWithoutModules(diffs: DiffTable, numbers: StoredNumbers, schema: Schema): StoredTrees {
  const treeAt = (number: number, ...further: Step[]): Branch => {
    const tree = new SchemalessTree();
    const snapshot: Step = [numbers.snapshot > 0 ? SNAPSHOT : 1, 'forward'];
    for (const [each, direction] of [
      snapshot,
      ...stepsBetween(Math.max(1, numbers.snapshot), number),
      ...further,
    ]) {
      tree.apply(recordsIn(diffs.parts(each)), direction);
    }
    return atOnce(decodeWholeTree(tree.records(), schema));
  };
  const { head, revert, startup } = numbers;
  const tree = treeAt(head);
  return {
    tree,
    snapshot: tree,
    revertTo: revert === null ? undefined : treeAt(revert),
    startup: startup === null ? undefined : treeAt(startup, [STARTUP, 'forward']),
  };
}
