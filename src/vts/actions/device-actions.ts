// The actions that the NSO inside VTS has for one of its switches, and for all of them.
import { isPauseDue, type Work } from '../../common/work.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { DeviceState, OperationResult } from '../../device/behaviour/behaviour.js';
import type { OperFlags } from '../../device/oper-flags.js';
import { LINK_DOWN } from '../oper-flags.js';
import { optionalValue, optionalValues } from '../optional-nodes.js';
import { DEVICE } from '../paths.js';
import { settingChanges } from '../switches/config/settings.js';
import { previewOf } from '../switches/show/preview.js';
import { adminStateOf, type SwitchChanges } from '../switches/southbound.js';
import { ADOPTED, EDITED, MISSED, withoutOverrides } from '../switches/state/overrides.js';
import { isOutOfSync, requireSwitch, viewsOf, withDifference } from '../switches/state/switch-views.js';
import { changesOutput, dryRunFormat, flagChanges } from './output.js';

const FIRST_REVISION = '2020-09-02';

interface ActionOutcome {
  readonly output: object;
  readonly operFlags?: OperFlags;
}

export function* runDeviceAction(
  input: Cursor,
  device: Cursor,
  state: DeviceState,
): Work<OperationResult | undefined> {
  const outcome = yield* outcomeOf(input, optionalValue(device, 'name') ?? '', state);
  return outcome && resultOf(input, state, outcome);
}

export function* runDevicesAction(input: Cursor, state: DeviceState): Work<OperationResult> {
  const named = optionalValues(input, 'device');
  for (const name of named) requireSwitch(state.root, name);
  let { operFlags } = state;
  const results: object[] = [];
  for (const device of named.length > 0 ? named : optionalValues(state.root, `${DEVICE}/name`)) {
    const outcome = yield* outcomeOf(input, device, { root: state.root, operFlags });
    operFlags = outcome?.operFlags ?? operFlags;
    results.push({ device, ...outcome?.output });
    if (isPauseDue()) yield;
  }
  return resultOf(input, state, {
    output: { [input.localName === 'connect' ? 'connect-result' : 'sync-result']: results },
    operFlags,
  });
}

function resultOf(
  input: Cursor,
  state: DeviceState,
  { output, operFlags = state.operFlags }: ActionOutcome,
): OperationResult {
  return { output, change: { summary: input.localName, operFlags: flagChanges(state.operFlags, operFlags) } };
}

function* outcomeOf(input: Cursor, name: string, state: DeviceState): Work<ActionOutcome | undefined> {
  const { root, operFlags } = state;
  const adminState = adminStateOf(root, name);
  const isDown = operFlags.has(LINK_DOWN.of(name));
  const info =
    adminState === 'southbound-locked'
      ? `${name} is southbound-locked`
      : isDown
        ? `the link to ${name} is down`
        : undefined;
  // The first revision of the modules has no `info`, and a user may still serve it.
  const hasInfo = input.schema.module?.revision !== FIRST_REVISION;
  const failed = (why: string): ActionOutcome => ({
    output: { result: false, info: hasInfo ? why : undefined },
  });
  const dryRun = dryRunFormat(input);
  function* difference(from: 'copy' | 'held', to: 'copy' | 'held'): Work<SwitchChanges> {
    const views = isOutOfSync(operFlags, name) ? yield* viewsOf(state, name) : undefined;
    return new Map(views ? [[name, settingChanges(views[from], views[to])]] : []);
  }
  const inStep = withoutOverrides(operFlags, name, [MISSED, EDITED]);

  switch (input.localName) {
    case 'ping':
      return { output: { result: `${name} ${isDown ? 'does not answer' : 'answers'}` } };
    case 'connect':
      return info === undefined ? { output: { result: true } } : failed(info);
    case 'disconnect':
      return { output: {} };
    case 'check-sync':
      if (info !== undefined) {
        return { output: { result: adminState === 'southbound-locked' ? 'locked' : 'error', info } };
      }
      return { output: { result: isOutOfSync(operFlags, name) ? 'out-of-sync' : 'in-sync' } };
    case 'compare-config': {
      if (info !== undefined) return { output: { info } };
      const { braces, xml } = yield* previewOf(root, yield* difference('copy', 'held'));
      return {
        output:
          braces.length > 0
            ? { diff: optionalValue(input, 'outformat') === 'xml' ? xml : `${braces.join('\n')}\n` }
            : {},
      };
    }
    case 'sync-to':
      if (info !== undefined) return failed(info);
      if (dryRun !== undefined) {
        return { output: yield* changesOutput(root, yield* difference('held', 'copy'), dryRun) };
      }
      return adminState === 'locked'
        ? failed(`${name} is locked`)
        : { output: { result: true }, operFlags: inStep };
    case 'sync-from': {
      if (info !== undefined) return failed(info);
      if (dryRun !== undefined) {
        return { output: yield* changesOutput(root, yield* difference('copy', 'held'), dryRun) };
      }
      if (!isOutOfSync(operFlags, name)) return { output: { result: true } };
      const { intended, held } = yield* viewsOf(state, name);
      return { output: { result: true }, operFlags: withDifference(inStep, name, ADOPTED, intended, held) };
    }
    default:
      return undefined;
  }
}
