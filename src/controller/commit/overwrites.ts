import { atOnce } from '../../common/work.js';
import { type Diff, diffTrees, kindOf, subjectOf } from '../../data/diff/diff.js';
import { patch } from '../../data/diff/patch.js';
import type { Branch } from '../../data/tree/instance.js';
import { stepTo } from '../../data/tree/tree.js';
import { formatPath, type InstancePath } from '../../yang/instance-path.js';
import type { Schema } from '../../yang/schema.js';
import { OutOfSync } from '../outcome.js';

/**
 * The check of `commit no-overwrite`. Throws `OutOfSync` if `diff`, which was computed against `copy`,
 * touches data that has since changed on the device.
 */
export function refuseOverwrites({ root }: Schema, copy: Branch, device: Branch, diff: Diff): void {
  const refuse = (path: InstancePath): never => {
    throw new OutOfSync(formatPath(path));
  };
  atOnce(patch(device, diff, (_, path) => refuse(path)));
  // `patch` does not compare the content of a node that it deletes, so look for changes below each deletion.
  const checkDeletions = (ours: Diff, theirs: Diff, path: InstancePath): void => {
    const drifted = new Map(theirs.map((node) => [`${node.schema.slot} ${node.key}`, node]));
    for (const node of ours) {
      const drift = drifted.get(`${node.schema.slot} ${node.key}`);
      if (!drift) continue;
      const here = [...path, stepTo(node.schema, node.key, subjectOf(node))];
      if (kindOf(node) === 'delete') refuse(here);
      checkDeletions(node.children, drift.children, here);
    }
  };
  checkDeletions(diff, atOnce(diffTrees(root, copy, device)), []);
}
