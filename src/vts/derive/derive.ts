import { openTree } from '../../data/accessible-tree.js';
import { applyEdits } from '../../data/apply-edit.js';
import type { Edit } from '../../data/edit.js';
import { throwIfAny } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree.js';
import type { Transition } from '../../device/behaviour.js';
import type { Pair } from '../by-name.js';
import { affectedSites } from '../sites.js';
import { allocate } from './allocate.js';
import { keepCableRows } from './cables.js';
import { cascade } from './cascade.js';
import { keepInterfaceGroups, keepVlanPools } from './groups.js';

type Step = (site: Pair, transition: Transition) => readonly Edit[];

const STEPS: readonly Step[] = [keepCableRows, keepInterfaceGroups, keepVlanPools, allocate];

/** The configuration with what VTS writes by itself. The tree is not validated yet, so each step takes care. */
export function derive(start: Transition, { cascades }: { readonly cascades: boolean }): Branch {
  let transition = start;
  for (const step of cascades ? [cascade, ...STEPS] : STEPS) {
    const { after } = transition;
    const edits = affectedSites(transition).flatMap((site) => step(site, transition));
    const { tree, errors } = applyEdits(after.branch, edits, 'merge');
    throwIfAny(errors);
    transition = { ...transition, after: openTree(after.view.schema, tree) };
  }
  return transition.after.branch;
}
