import type { Work } from '../../common/work.js';
import type { DeviceState } from '../../device/behaviour/behaviour.js';
import { LINK_DOWN } from '../oper-flags.js';
import { settingChanges, type Settings } from '../switches/config/settings.js';
import { commandDiff, runningConfig } from '../switches/show/commands.js';
import { diffOfChanges, settingsTree } from '../switches/show/trees.js';
import { adminStateOf } from '../switches/southbound.js';
import { viewsOf } from '../switches/state/switch-views.js';
import type { SwitchReport } from './documents.js';

export function* switchReport(state: DeviceState, name: string): Work<SwitchReport> {
  const { os, intended, copy, delivered, held } = yield* viewsOf(state, name);
  function* diff(before: Settings, after: Settings): Work<string[]> {
    return yield* commandDiff(yield* diffOfChanges([{ name, os, changes: settingChanges(before, after) }]));
  }
  const difference = yield* diff(intended, held);
  return {
    name,
    os,
    adminState: adminStateOf(state.root, name),
    isDown: state.operFlags.has(LINK_DOWN.of(name)),
    differs: difference.length > 0,
    config: yield* runningConfig(yield* settingsTree(name, os, held)),
    intended: yield* runningConfig(yield* settingsTree(name, os, intended)),
    diff: difference,
    missed: yield* diff(delivered, copy),
    edited: yield* diff(delivered, held),
    adopted: yield* diff(intended, copy),
  };
}
