// Only the differences from what VTS intends are stored. They lie over it in this order:
//
//   intended + ADOPTED                    VTS's copy of the switch
//   intended + ADOPTED + MISSED + EDITED  what the switch really holds
import type { OperFlags } from '../../../device/oper-flags.js';
import { OperRecordKind } from '../../oper-flags.js';
import type { Settings } from '../config/settings.js';

/** Values that take the place of others. Undefined stands for a path that is not set. */
export type Overrides = Map<string, string | undefined>;

export class OverrideKind {
  private readonly records: OperRecordKind;

  constructor(name: string) {
    this.records = new OperRecordKind(name);
  }

  isOn(operFlags: OperFlags, device: string): boolean {
    return this.records.first(operFlags, [device]) !== undefined;
  }

  /** Undefined if the path has no override. */
  at(operFlags: OperFlags, device: string, path: string): { value: string | undefined } | undefined {
    const found = this.records.first(operFlags, [device, path]);
    return found && { value: found[0] };
  }

  of(operFlags: OperFlags, device: string): Overrides {
    return new Map(this.records.all(operFlags, [device]).map(([path = '', value]) => [path, value]));
  }

  set(operFlags: OperFlags, device: string, path: string, value: string | undefined): OperFlags {
    const flag = this.records.of([device, path, ...(value === undefined ? [] : [value])]);
    return this.clear(operFlags, device, path).withEach([[flag, true]]);
  }

  /** One path, or else all of the switch. */
  clear(operFlags: OperFlags, device: string, path?: string): OperFlags {
    return this.records.without(operFlags, path === undefined ? [device] : [device, path]);
  }
}

/** What VTS has read from a switch with `sync-from`, against what its services intend. */
export const ADOPTED = new OverrideKind('switch-adopted');
/** What a switch still holds, because a change did not reach it. */
export const MISSED = new OverrideKind('switch-missed');
/** What someone has changed on a switch without VTS. */
export const EDITED = new OverrideKind('switch-edited');

export const ALL_OVERRIDES = [ADOPTED, MISSED, EDITED];

export function overridden(
  settings: Settings,
  operFlags: OperFlags,
  device: string,
  kinds: readonly OverrideKind[],
): Settings {
  const result = new Map(settings);
  for (const [path, value] of kinds.flatMap((kind) => [...kind.of(operFlags, device)])) {
    if (value === undefined) result.delete(path);
    else result.set(path, value);
  }
  return result;
}

/** The value at one path, given what VTS intends there. */
export function overriddenValue(
  intended: string | undefined,
  operFlags: OperFlags,
  device: string,
  path: string,
  kinds: readonly OverrideKind[],
): string | undefined {
  return kinds.reduce((value, kind) => (kind.at(operFlags, device, path) ?? { value }).value, intended);
}

export function withoutOverrides(
  operFlags: OperFlags,
  device: string,
  kinds: readonly OverrideKind[],
): OperFlags {
  return kinds.reduce((flags, kind) => kind.clear(flags, device), operFlags);
}
