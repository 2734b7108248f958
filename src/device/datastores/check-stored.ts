import { getOrCreate } from '../../common/collections.js';
import { atOnce } from '../../common/work.js';
import { diffTrees } from '../../data/diff/diff.js';
import type { Branch } from '../../data/tree/instance.js';
import { validateChanges, validateTree } from '../../data/validate/validate.js';
import { SchemaMismatch } from '../../store/decode-diff.js';
import type { StoredDevice } from '../../store/journal.js';
import type { Schema } from '../../yang/schema.js';

/** The devices of a fleet share a snapshot, which is then validated once. */
const validSnapshots = new WeakMap<Branch, boolean>();

/** Throws `SchemaMismatch` if what was stored breaks a constraint of the modules that are loaded now. */
export function checkStored(schema: Schema, { snapshot, tree }: StoredDevice): void {
  if (tree.length === 0) return;
  const isValid = (): boolean => atOnce(validateTree(schema, snapshot)).length === 0;
  const [error] = atOnce(
    getOrCreate(validSnapshots, snapshot, isValid)
      ? validateChanges(schema, tree, atOnce(diffTrees(schema.root, snapshot, tree)))
      : validateTree(schema, tree),
  );
  if (error) throw new SchemaMismatch(error.describe());
}
