import { atOnce } from '../../common/work.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { childrenOf, type DataNode, isKeyLeaf } from '../../yang/nodes.js';
import { applyEdits } from '../edit/apply-edit.js';
import { type Edit, editAt, editOf } from '../edit/edit.js';
import type { Branch } from '../tree/instance.js';
import { asBranch, pairsOf } from '../tree/tree.js';
import { keyTargetEdits } from './key-targets.js';
import { instanceAt, type TrialConfig } from './trial-config.js';

/**
 * Gives the leaf or leaf-list entry at a path another value, and says whether it could. For a key, the entry keeps
 * its content under the new key, which must be free.
 */
export function replaceValue(trial: TrialConfig, path: InstancePath, value: string): boolean {
  const node = path.at(-1)?.schema;
  const old = node && isKeyLeaf(node) ? path.slice(0, -1) : path;
  const step = old.at(-1);
  if (!node || !step) return false;
  let edits = [editAt(path, 'merge', value)];
  if (step.schema.kind !== 'leaf') {
    const index = step.schema.kind === 'list' ? step.schema.keys.findIndex((key) => key === node) : 0;
    const moved = [...old.slice(0, -1), { ...step, keys: step.keys.with(index, value) }];
    if (trial.at(moved)) return false;
    const content = editsOf(step.schema, asBranch(instanceAt(trial.tree, old)));
    edits = [editAt(old, 'remove'), editAt(moved, 'merge', content), ...keyTargetEdits(moved)];
  }
  const { tree, errors } = atOnce(applyEdits(trial.tree, edits, 'merge'));
  if (errors.length === 0) trial.tree = tree;
  return errors.length === 0;
}

/** The edits that write the content of a branch, apart from its own keys. */
function editsOf(node: DataNode, branch: Branch, withKeys = false): Edit[] {
  return childrenOf(node)
    .filter((child) => withKeys || !isKeyLeaf(child))
    .flatMap((child) =>
      Array.from(pairsOf(branch, child), ([, instance]) =>
        editOf(child, typeof instance === 'string' ? instance : editsOf(child, instance, true)),
      ),
    );
}
