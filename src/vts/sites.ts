import type { Transition } from '../device/behaviour/behaviour.js';
import { type BeforeAfter, changed, having, valueAt } from './by-name.js';
import { DEVICE, SITE, SITE_ID } from './paths.js';

/** The sites that exist after a transaction, and that it changed or changed a device of. */
export function affectedSites(transition: Transition): BeforeAfter[] {
  const ids = new Set([
    ...changed(transition, SITE).map(({ after }) => valueAt(after, 'id')),
    ...changed(transition, DEVICE).flatMap(({ before, after }) => [
      valueAt(before, SITE_ID),
      valueAt(after, SITE_ID),
    ]),
  ]);
  return [...ids].flatMap((id) => {
    const [before, after] = [transition.before, transition.after].map(
      (root) => having(root, `${SITE}/id`, id)[0],
    );
    return after ? { before, after } : [];
  });
}
