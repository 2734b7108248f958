/** Stored flags about the simulated world outside the configuration, such as a link being down. */
export type OperFlags = ReadonlySet<string>;

/** Oper flags to set (true) or clear (false). */
export type OperFlagChanges = Readonly<Record<string, boolean>>;

export function withChanges(operFlags: OperFlags, changes: OperFlagChanges = {}): OperFlags {
  const real = Object.entries(changes).filter(([flag, isSet]) => operFlags.has(flag) !== isSet);
  if (real.length === 0) return operFlags;
  const changed = new Set(operFlags);
  for (const [flag, isSet] of real) changed[isSet ? 'add' : 'delete'](flag);
  return changed;
}

export function changesBetweenFlags(before: OperFlags, after: OperFlags): [flag: string, isSet: boolean][] {
  if (before === after) return [];
  return [...new Set([...before, ...after])].flatMap((flag) =>
    before.has(flag) === after.has(flag) ? [] : [[flag, after.has(flag)]],
  );
}
