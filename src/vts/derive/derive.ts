import { briefly, type Work } from '../../common/work.js';
import { applyEdits } from '../../data/edit/apply-edit.js';
import type { Edit } from '../../data/edit/edit.js';
import { throwIfAny } from '../../data/rpc-error.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import type { Branch } from '../../data/tree/instance.js';
import type { Transition } from '../../device/behaviour/behaviour.js';
import type { BeforeAfter } from '../by-name.js';
import { affectedSites } from '../sites.js';
import { allocate } from './allocate.js';
import { keepCableRows } from './cables.js';
import { cascade } from './cascade.js';
import { keepInterfaceGroups, keepVlanPools } from './groups.js';
import { OPENSTACK_STEPS } from './openstack.js';
import { mapHosts, unmapHosts } from './server-map.js';
import { addReferences, dropReferences } from './shared-references.js';

type DeriveStep = (site: BeforeAfter, transition: Transition) => Work<readonly Edit[]>;

/** These steps need no pauses: they depend on the inventory, which is small compared with the overlay. */
const INVENTORY_STEPS = [unmapHosts, mapHosts, keepCableRows, keepInterfaceGroups, keepVlanPools].map(
  (step): DeriveStep =>
    (site, transition) =>
      briefly(() => step(site, transition)),
);
const STEPS: readonly DeriveStep[] = [...INVENTORY_STEPS, addReferences, allocate];

/** Adds what VTS writes by itself. It runs before validation, so no step may assume that the tree is valid. */
export function* derive(start: Transition, { cascades }: { readonly cascades: boolean }): Work<Branch> {
  let transition = start;
  for (const step of [...OPENSTACK_STEPS, ...(cascades ? [cascade, dropReferences] : []), ...STEPS]) {
    const { after } = transition;
    let edits: readonly Edit[] = [];
    for (const site of affectedSites(transition)) edits = edits.concat(yield* step(site, transition));
    if (edits.length === 0) continue;
    const { tree, errors } = yield* applyEdits(after.branch, edits, 'merge');
    throwIfAny(errors);
    transition = { ...transition, after: openTree(after.view.schema, tree) };
  }
  return transition.after.branch;
}
