import { flatMapWithPauses, type Work } from '../../../common/work.js';
import { writeBraces } from '../../../data/encoding/write-braces.js';
import { writeChanges } from '../../../data/encoding/write-edit.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import type { Preview, Transition } from '../../../device/behaviour/behaviour.js';
import { deviceEntry } from '../model/site.js';
import { osOf } from '../model/switch.js';
import type { SwitchChanges } from '../southbound.js';
import { planChanges } from '../transaction.js';
import { nativeCommands } from './commands.js';
import { diffOfChanges } from './trees.js';

/** Changes to switches, in each of the forms that NSO's dry runs have. */
export function* previewOf(root: Cursor, changes: SwitchChanges): Work<Preview> {
  const switches = [...changes].flatMap(([name, settings]) => {
    const device = deviceEntry(root, name);
    return device && settings.size > 0 ? { name, os: osOf(device), changes: settings } : [];
  });
  const native: { name: string; data: string }[] = [];
  for (const each of switches) {
    native.push({
      name: each.name,
      data: [...(yield* nativeCommands(yield* diffOfChanges([each]))), ''].join('\n'),
    });
  }
  const diff = yield* diffOfChanges(switches);
  return {
    native,
    braces: yield* flatMapWithPauses(writeBraces(diff), (line) => [line]),
    xml: writeChanges(diff),
  };
}

export function* previewTransaction(transition: Transition): Work<Preview> {
  // A switch that gets another OS starts afresh, so it has no difference to show.
  const keepsOs = (name: string): boolean =>
    new Set([transition.before, transition.after].flatMap((root) => deviceEntry(root, name) ?? []).map(osOf))
      .size < 2;
  return yield* previewOf(transition.after, (yield* planChanges(transition, keepsOs)).changes);
}
