import type { Work } from '../../../common/work.js';
import { LoosePaths } from '../../../data/encoding/loose-path.js';
import { resolvePath } from '../../../data/indexes/search.js';
import { openTree } from '../../../data/tree/accessible-tree.js';
import { EMPTY } from '../../../data/tree/tree.js';
import type { DeviceState, MountedTree } from '../../../device/behaviour/behaviour.js';
import { splitPrefix } from '../../../yang/source/statement.js';
import { VTS_DIALECT } from '../../dialect.js';
import { optionalValue } from '../../optional-nodes.js';
import { viewsOf } from '../state/switch-views.js';
import { settingsTree, switchSchema } from './trees.js';

/** `/devices/device/NAME/config` is VTS's copy of that switch, as it is in NSO. */
export function* mountSwitch(state: DeviceState, segments: readonly string[]): Work<MountedTree | undefined> {
  const names = segments.slice(0, 4).map((segment) => splitPrefix(segment.replace(/%3a/i, ':'))[1]);
  if (names[0] !== 'devices' || names[1] !== 'device' || names[3] !== 'config') return undefined;
  const path = new LoosePaths(state.root.view.schema, VTS_DIALECT).fromSegments([
    'devices',
    'device',
    segments[2] ?? '',
  ]);
  const name = optionalValue(resolvePath(state.root, path), 'name');
  let tree = EMPTY;
  if (name !== undefined) {
    const { os, copy } = yield* viewsOf(state, name);
    tree = yield* settingsTree(name, os, copy);
  }
  return {
    root: openTree(switchSchema(), tree),
    readOnlyReason:
      "VTS computes a switch's configuration; change the overlay, or use vts-sim inject switch-edit",
  };
}
