import type { Edit } from '../data/edit/edit.js';
import { editsFrom } from '../data/encoding/read-json.js';
import type { DeviceState } from '../device/behaviour/behaviour.js';
import { maskXPath } from '../yang/secrets/mask-xpath.js';
import { valuesAt } from './by-name.js';
import { LINK_DOWN, LOCKED_OUT, UNDEPLOYED } from './oper-flags.js';
import { optionalValues } from './optional-nodes.js';
import { DEVICE } from './paths.js';
import { adminStateOf } from './switches/southbound.js';
import { ADOPTED, EDITED, MISSED, type OverrideKind } from './switches/state/overrides.js';

// What VTS knows outside its configuration, as `status` and `<get>` show it.

export function describeConditions({ root, operFlags }: DeviceState): string[] {
  const down = LINK_DOWN.subjectsIn(operFlags);
  const switchesWith = (kind: OverrideKind): string[] =>
    optionalValues(root, `${DEVICE}/name`).filter((name) => kind.isOn(operFlags, name));
  const hasMissed = (name: string): boolean =>
    operFlags.has(LOCKED_OUT.of(name)) || MISSED.isOn(operFlags, name);
  if (operFlags.size === 0) return [];
  return [
    ...down.map(
      (name) => `the link to ${name} is down${hasMissed(name) ? ', and it has missed a transaction' : ''}`,
    ),
    ...switchesWith(MISSED)
      .filter((name) => !down.includes(name))
      .map((name) => `${name} is ${adminStateOf(root, name)}, and has missed a transaction`),
    ...switchesWith(EDITED).map((name) => `${name} was changed without VTS, and is out of sync with it`),
    ...switchesWith(ADOPTED).map(
      (name) => `${name} has changes that VTS has read with sync-from, and that no service intends`,
    ),
    ...UNDEPLOYED.subjectsIn(operFlags)
      .map((path) => maskXPath(path, root.view.schema.root))
      .map((path) => `${path.slice(path.lastIndexOf('/') + 1)} is un-deployed`),
  ];
}

export function operStates({ root, operFlags }: DeviceState): readonly Edit[] {
  const device = valuesAt(root, `${DEVICE}/name`).map((name) => ({
    name,
    state: { 'oper-state': operFlags.has(LINK_DOWN.of(name)) ? 'disabled' : 'enabled' },
  }));
  return editsFrom({ devices: { device } }, root.view.schema, { state: 'keep' });
}
