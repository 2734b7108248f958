// Turns settings into data trees of the modules in `yang/vts-switches`, which the encoders can then write.
import { required } from '../../../common/errors.js';
import { flatMapWithPauses, isPauseDue, type Work } from '../../../common/work.js';
import { type Diff, diffTrees } from '../../../data/diff/diff.js';
import { applyEdits } from '../../../data/edit/apply-edit.js';
import { type Edit, editAt } from '../../../data/edit/edit.js';
import { throwIfAny } from '../../../data/rpc-error.js';
import type { Branch } from '../../../data/tree/instance.js';
import { EMPTY } from '../../../data/tree/tree.js';
import type { InstancePath, PathStep } from '../../../yang/instance-path.js';
import { loadSchema } from '../../../yang/load.js';
import { isSequence, lineageOf } from '../../../yang/nodes.js';
import type { Schema } from '../../../yang/schema.js';
import { nodesAt } from '../../by-name.js';
import { SWITCH_MODULES } from '../../files.js';
import { entryPath, type SettingChanges, type Settings } from '../config/settings.js';
import type { Os } from '../model/switch.js';

const MODULES: Readonly<Record<Os, string>> = { 'nx-os': 'vts-switch-nx', 'ios-xr': 'vts-switch-xr' };

let schema: Schema | undefined;

/** Compiled on first use, since most labs never look at a switch. */
export function switchSchema(): Schema {
  return (schema ??= loadSchema({ paths: [SWITCH_MODULES] }, (warning) => {
    throw new Error(warning);
  }));
}

/** The path of `/devices/device/config` for a switch. */
export function configPath(name: string): InstancePath {
  const config = required(nodesAt(switchSchema().root, 'devices/device/config')[0], 'the config of a switch');
  return lineageOf(config).map((node) => ({ schema: node, keys: node.kind === 'list' ? [name] : [] }));
}

export function moduleFor(os: Os): string {
  return MODULES[os];
}

function stepsOf(top: InstancePath, os: Os, path: string): PathStep[] {
  const steps = [...top];
  const segments = path.split('/');
  for (let segment = segments.shift(); segment !== undefined; segment = segments.shift()) {
    const named = nodesAt(required(steps.at(-1), 'a parent').schema, segment);
    const node = required(
      named.find(({ module }) => module.name === MODULES[os]),
      `the setting ${path}`,
    );
    steps.push({
      schema: node,
      keys: isSequence(node) ? (segments.shift() ?? '').split(',').map(decodeURIComponent) : [],
    });
  }
  return steps;
}

/** The key in `Settings` of a path below `config`. */
export function settingPathOf(steps: InstancePath): string {
  return steps
    .map(({ schema: { name }, keys }) => (keys.length > 0 ? entryPath(name, keys) : name))
    .join('/');
}

function* edited(tree: Branch, edits: readonly Edit[]): Work<Branch> {
  const result = yield* applyEdits(tree, edits, 'merge');
  throwIfAny(result.errors);
  return result.tree;
}

function editFor(steps: InstancePath, value: string): Edit {
  return steps.at(-1)?.schema.kind === 'leaf' ? editAt(steps, 'merge', value) : editAt(steps, 'merge');
}

export function* settingsTree(name: string, os: Os, settings: Settings): Work<Branch> {
  const top = configPath(name);
  const edits = yield* flatMapWithPauses(settings, ([path, value]) => [
    editFor(stepsOf(top, os, path), value),
  ]);
  return yield* edited(EMPTY, [editAt(top, 'merge'), ...edits]);
}

/** The diff from the root of the switch modules. An entry that is not itself among the changes is on both sides. */
export function* diffOfChanges(
  switches: readonly { name: string; os: Os; changes: SettingChanges }[],
): Work<Diff> {
  const sides: [Edit[], Edit[]] = [[], []];
  for (const { name, os, changes } of switches) {
    const top = configPath(name);
    for (const [path, values] of changes) {
      if (isPauseDue()) yield;
      const steps = stepsOf(top, os, path);
      const firstChanged = steps.findIndex(
        (_, index) => index >= top.length && changes.has(settingPathOf(steps.slice(top.length, index + 1))),
      );
      sides.forEach((edits, side) => {
        const value = values[side];
        edits.push(
          value === undefined ? editAt(steps.slice(0, firstChanged), 'merge') : editFor(steps, value),
        );
      });
    }
  }
  return yield* diffTrees(
    switchSchema().root,
    yield* edited(EMPTY, sides[0]),
    yield* edited(EMPTY, sides[1]),
  );
}
