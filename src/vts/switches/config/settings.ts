/**
 * A switch's configuration, or part of it: the value at each path below `config` in `yang/vts-switches`. A path
 * is written as in a URL. The value of a list entry, a leaf-list entry or an empty leaf is ''.
 */
export type Settings = Map<string, string>;

/** For each path that differs, its two values. Undefined means that the path is not set. */
export type SettingChanges = Map<string, readonly [before: string | undefined, after: string | undefined]>;

/** Writes the settings below one path. */
export class SettingsWriter {
  constructor(
    private readonly settings: Settings,
    private readonly prefix: string = '',
  ) {}

  /** Sets a leaf. `true` sets an empty leaf, and `false` or undefined sets nothing. */
  set(path: string, value: string | number | boolean | undefined): this {
    if (value !== undefined && value !== false) {
      this.settings.set(this.prefix + path, value === true ? '' : String(value));
    }
    return this;
  }

  /** Adds an entry to a list or leaf-list. */
  add(list: string, ...keys: (string | number)[]): SettingsWriter {
    this.set(entryPath(list, keys), true);
    return this.within(list, ...keys);
  }

  addEach(leafList: string, values: readonly string[]): this {
    for (const value of values) this.add(leafList, value);
    return this;
  }

  /** Goes into an entry that something else adds and removes. */
  within(list: string, ...keys: (string | number)[]): SettingsWriter {
    return new SettingsWriter(this.settings, `${this.prefix}${entryPath(list, keys)}/`);
  }
}

export function entryPath(list: string, keys: readonly (string | number)[]): string {
  return `${list}/${keys.map((key) => encodeURIComponent(key)).join()}`;
}

export function settingChanges(before: Settings, after: Settings): SettingChanges {
  const changes: SettingChanges = new Map();
  for (const [path, value] of before) {
    if (after.get(path) !== value) changes.set(path, [value, after.get(path)]);
  }
  for (const [path, value] of after) if (!before.has(path)) changes.set(path, [undefined, value]);
  return changes;
}
