// What happens when VTS sends changes to its switches (section 3.6 of Cisco's VTS guide, and NSO's admin-state).
import { listing } from '../../common/wording.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { PlannedChange, Transition } from '../../device/behaviour/behaviour.js';
import type { OperFlags } from '../../device/oper-flags.js';
import { having, merge } from '../by-name.js';
import { LINK_DOWN, LOCKED_OUT } from '../oper-flags.js';
import { optionalValue } from '../optional-nodes.js';
import { membersOf, switchPairsOf } from '../pairs.js';
import { ADMIN_STATE, DEVICE, OUT_OF_SYNC_BEHAVIOUR, SOUTHBOUND_LOCK } from '../paths.js';
import type { SettingChanges } from './config/settings.js';
import { deviceEntry } from './model/site.js';
import { ADOPTED, ALL_OVERRIDES, EDITED, MISSED, overriddenValue } from './state/overrides.js';

/** The changes for each switch, by its name. */
export type SwitchChanges = Map<string, SettingChanges>;

export interface Delivery {
  readonly operFlags: OperFlags;
  /** Why VTS refuses the changes. */
  readonly errors: readonly RpcError[];
  /** The switches that were needed while their link was down. */
  readonly unreached: readonly string[];
}

export function adminStateOf(root: Cursor, name: string): string {
  return optionalValue(deviceEntry(root, name), ADMIN_STATE) ?? 'unlocked';
}

/**
 * A transaction that locks or unlocks a switch reaches it too. So does one that adds it, which makes a
 * configuration file start with its switches in step.
 */
function obstacleTo({ before, after, operFlags }: Transition, name: string): string | undefined {
  const state = adminStateOf(before, name) === 'unlocked' ? 'unlocked' : adminStateOf(after, name);
  if (state === 'locked') return state;
  return operFlags.has(LINK_DOWN.of(name)) ? 'down' : state === 'unlocked' ? undefined : state;
}

/** Whether a switch simply takes whatever it is sent, so that nobody needs to work out what that is. */
export function isInStep(transition: Transition, name: string): boolean {
  return (
    obstacleTo(transition, name) === undefined &&
    !ALL_OVERRIDES.some((kind) => kind.isOn(transition.operFlags, name))
  );
}

/** Records what each switch takes and what it misses. That is done even if there are errors, as a rollback needs. */
export function* deliver(transition: Transition, changes: SwitchChanges): Work<Delivery> {
  let { operFlags } = transition;
  const [errors, unreached]: [RpcError[], string[]] = [[], []];
  for (const [name, settings] of changes) {
    const device = deviceEntry(transition.after, name);
    if (!device || settings.size === 0) continue;
    const obstacle = obstacleTo(transition, name);
    const refusal = refusalOf(transition, name, obstacle);
    if (refusal) {
      errors.push(
        new RpcError('operation-failed', refusal.message, { path: device.path, appTag: refusal.appTag }),
      );
    }
    if (obstacle === 'down') unreached.push(name);
    for (const [path, [intended, value]] of settings) {
      if (isPauseDue()) yield;
      const held = overriddenValue(intended, operFlags, name, path, [ADOPTED, MISSED]);
      operFlags = MISSED.clear(ADOPTED.clear(operFlags, name, path), name, path);
      if (obstacle === undefined) operFlags = EDITED.clear(operFlags, name, path);
      else if (held !== value) operFlags = MISSED.set(operFlags, name, path, held);
    }
    for (const [path, value] of ADOPTED.of(operFlags, name)) {
      if (!isInDeletedEntry(path, settings)) continue;
      operFlags = ADOPTED.clear(operFlags, name, path);
      if (obstacle !== undefined && value !== undefined && !MISSED.at(operFlags, name, path)) {
        operFlags = MISSED.set(operFlags, name, path, value);
      }
    }
    for (const path of obstacle === undefined ? EDITED.of(operFlags, name).keys() : []) {
      if (isInDeletedEntry(path, settings)) operFlags = EDITED.clear(operFlags, name, path);
    }
  }
  return { operFlags, errors, unreached };
}

/** A switch deletes a list entry as a whole, with whatever someone else has set in it. */
function isInDeletedEntry(path: string, changes: SettingChanges): boolean {
  return [...path.matchAll(/\//g)].some(({ index }) => {
    const change = changes.get(path.slice(0, index));
    return change !== undefined && change[1] === undefined;
  });
}

function refusalOf(
  transition: Transition,
  name: string,
  obstacle: string | undefined,
): { appTag: string; message: string } | undefined {
  const { after, operFlags } = transition;
  if (obstacle === 'locked') {
    return {
      appTag: 'device-locked',
      message: `this change must reach ${name}, whose admin-state is locked; set that to unlocked`,
    };
  }
  if (obstacle === undefined) {
    const isAccepted = optionalValue(after, OUT_OF_SYNC_BEHAVIOUR) === 'accept';
    if (isAccepted || !EDITED.isOn(operFlags, name)) return undefined;
    return {
      appTag: 'device-out-of-sync',
      message: `this change must reach ${name}, which is out of sync with VTS; call the sync-to or sync-from action of that switch in VTS`,
    };
  }
  const group = [...new Set([name, ...switchPairsOf(after, name).flatMap(membersOf)])].sort();
  const obstacles = group.map((member) => obstacleTo(transition, member));
  const remedy = obstacles.includes('down')
    ? 'bring the link up with vts-sim inject link-up'
    : 'set an admin-state to unlocked';
  const unreachable = (problem: string): { appTag: string; message: string } => ({
    appTag: 'device-unreachable',
    message: `this change must reach ${problem}; ${remedy}`,
  });
  if (group.length === 1) {
    return obstacle === 'down' ? unreachable(`${name}, and VTS cannot reach it`) : undefined;
  }
  if (!obstacles.includes(undefined)) {
    const reasons = group.map((member, index) => `${member} is ${obstacles[index]}`).join(', ');
    return unreachable(`${group.join(' or ')}, and VTS can reach none of them (${reasons})`);
  }
  const isLockOff = optionalValue(after, SOUTHBOUND_LOCK) === 'false';
  return obstacle === 'down' && isLockOff
    ? unreachable(`${name}, which is down, and device-southbound-lock is off`)
    : undefined;
}

/** Sets the switches that a change did not reach to `southbound-locked`. */
export function lockOut(root: Cursor, unreached: readonly string[]): PlannedChange | undefined {
  const names = unreached
    .filter((name) => optionalValue(deviceEntry(root, name), ADMIN_STATE) === 'unlocked')
    .sort();
  if (names.length === 0) return undefined;
  return {
    edits: names
      .flatMap((name) => having(root, `${DEVICE}/name`, name))
      .flatMap((device) => merge(device, { state: { 'admin-state': 'southbound-locked' } })),
    operFlags: Object.fromEntries(names.map((name) => [LOCKED_OUT.of(name), true])),
    summary: `southbound lock of ${listing(names)}`,
  };
}
