import { createSortedMap, differences, type SortedMap } from '../data/tree/sorted-map.js';

/** Oper flags to set (true) or clear (false). */
export type OperFlagChanges = Readonly<Record<string, boolean>>;

/**
 * Stored flags about the simulated world outside the configuration, such as a link being down. The set is
 * immutable and sorted, and its versions share structure, so a change costs little however many flags there are.
 */
export class OperFlags {
  static readonly NONE = new OperFlags(createSortedMap());

  private constructor(private readonly flags: SortedMap<string, true>) {}

  static of(flags: readonly string[]): OperFlags {
    return OperFlags.NONE.with(Object.fromEntries(flags.map((flag) => [flag, true])));
  }

  get size(): number {
    return this.flags.size;
  }

  [Symbol.iterator](): Iterator<string> {
    return this.flags.keys();
  }

  has(flag: string): boolean {
    return this.flags.has(flag);
  }

  /** In sorted order. */
  *startingWith(prefix: string): Generator<string, void> {
    for (const flag of this.flags.keys(prefix)) {
      if (!flag.startsWith(prefix)) return;
      yield flag;
    }
  }

  /** Returns this same set if nothing changes. */
  with(changes: OperFlagChanges = {}): OperFlags {
    return this.withEach(Object.entries(changes));
  }

  withEach(changes: readonly (readonly [flag: string, isSet: boolean])[]): OperFlags {
    let { flags } = this;
    for (const [flag, isSet] of changes) {
      if (flags.has(flag) === isSet) continue;
      if (flags === this.flags) flags = flags.clone();
      if (isSet) flags.set(flag, true);
      else flags.delete(flag);
    }
    return flags === this.flags ? this : new OperFlags(flags);
  }

  changesFrom(before: OperFlags): [flag: string, isSet: boolean][] {
    return differences(before.flags, this.flags).map(([flag, , isSet]) => [flag, isSet ?? false]);
  }
}
