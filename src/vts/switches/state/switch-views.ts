import type { Work } from '../../../common/work.js';
import { refuseUnknown } from '../../../data/named-parameters.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import type { DeviceState } from '../../../device/behaviour/behaviour.js';
import type { OperFlags } from '../../../device/oper-flags.js';
import { having, valuesAt } from '../../by-name.js';
import { DEVICE } from '../../paths.js';
import { intendedSettings } from '../config/intended.js';
import { settingChanges, type Settings } from '../config/settings.js';
import { type Os, osOf } from '../model/switch.js';
import { ADOPTED, EDITED, MISSED, overridden, type OverrideKind } from './overrides.js';

/** The configurations of one switch. */
export interface SwitchViews {
  readonly os: Os;
  /** What VTS's services ask for. */
  readonly intended: Settings;
  /** What VTS has on record for it: the same, but for what a `sync-from` has read. */
  readonly copy: Settings;
  /** What it would hold if nobody had changed it without VTS. */
  readonly delivered: Settings;
  readonly held: Settings;
}

export function* viewsOf(state: DeviceState, name: string): Work<SwitchViews> {
  const os = osOf(requireSwitch(state.root, name));
  const intended = yield* intendedSettings(state, name);
  const over = (settings: Settings, kind: OverrideKind): Settings =>
    overridden(settings, state.operFlags, name, [kind]);
  const copy = over(intended, ADOPTED);
  const delivered = over(copy, MISSED);
  return { os, intended, copy, delivered, held: over(delivered, EDITED) };
}

export function requireSwitch(root: Cursor, name: string): Cursor {
  return (
    having(root, `${DEVICE}/name`, name)[0] ?? refuseUnknown('switch', name, valuesAt(root, `${DEVICE}/name`))
  );
}

export function isOutOfSync(operFlags: OperFlags, name: string): boolean {
  return MISSED.isOn(operFlags, name) || EDITED.isOn(operFlags, name);
}

/** Makes `kind` record just how `after` differs from `before`. */
export function withDifference(
  operFlags: OperFlags,
  name: string,
  kind: OverrideKind,
  before: Settings,
  after: Settings,
): OperFlags {
  let flags = kind.clear(operFlags, name);
  for (const [path, [, value]] of settingChanges(before, after)) flags = kind.set(flags, name, path, value);
  return flags;
}
