import { getOrCreate } from '../../common/collections.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { type Entries, type Index, type IndexBuilder, type Instance, SHORT_LIST } from '../tree/instance.js';
import { createSortedMap, type SortedMap } from '../tree/sorted-map.js';

/**
 * Defines an index. For a change of one entry, it calls `count` with each value that is added (1) or removed
 * (-1).
 */
export type Indexer = (
  before: Instance | undefined,
  after: Instance | undefined,
  count: (value: string, delta: 1 | -1) => void,
) => void;

const LEAST_CHANGES = 64;

const builders = new WeakMap<Indexer, IndexBuilder<ValueIndex>>();

/** The keys of every entry that is filed under `value`, and perhaps of others, one at a time. */
export function keysFiledUnder(entries: Entries, indexer: Indexer, value: string): Iterable<string> {
  if (entries.size <= SHORT_LIST) return entries.keys();
  return entries.index(builderOf(indexer)).keysUnder(value);
}

/**
 * False if no two entries are filed under one value. An index that has just been built knows that without a
 * search, so a new list is checked for duplicates in one pass.
 */
export function mayHaveDuplicates(entries: Entries, indexer: Indexer): boolean {
  return entries.size > SHORT_LIST ? entries.index(builderOf(indexer)).mayHaveDuplicates() : entries.size > 1;
}

/** Builds the index ahead of `keysFiledUnder`, which cannot pause. */
export function* buildIndex(entries: Entries, indexer: Indexer): Work<void> {
  if (entries.size > SHORT_LIST) yield* entries.buildIndex(builderOf(indexer));
}

function builderOf(indexer: Indexer): IndexBuilder<ValueIndex> {
  return getOrCreate(builders, indexer, () => (entries: Entries) => ValueIndex.of(entries, indexer));
}

/** A hash table, which is quick to build and shared by later versions, and a B-tree of what has changed since. */
class ValueIndex implements Index {
  private constructor(
    private readonly indexer: Indexer,
    /** A key is there once for each occurrence of the value in its entry. */
    private readonly table: ReadonlyMap<string, string | readonly string[]>,
    /** Whether any value is in the table more than once. */
    private readonly hasRepeats: boolean,
    /** After this many changes, rebuilding the table is cheaper than keeping them. */
    private readonly mostChanges: number,
    /**
     * Occurrences gained or lost since the table was built, keyed by `value + \x01 + key`. No YANG value has
     * \x01.
     */
    private readonly changes: SortedMap<string, number> = createSortedMap(),
  ) {}

  static *of(entries: Entries, indexer: Indexer): Work<ValueIndex> {
    const table = new Map<string, string | string[]>();
    let [key, filings] = ['', 0];
    const file = (value: string): void => {
      const keys = table.get(value);
      if (typeof keys === 'object') keys.push(key);
      else table.set(value, keys === undefined ? key : [keys, key]);
      filings++;
    };
    for (const [each, entry] of entries.pairs()) {
      key = each;
      indexer(undefined, entry, file);
      if (isPauseDue()) yield;
    }
    return new ValueIndex(
      indexer,
      table,
      filings > table.size,
      Math.max(filings, entries.size, LEAST_CHANGES),
    );
  }

  mayHaveDuplicates(): boolean {
    return this.hasRepeats || this.changes.size > 0;
  }

  keysUnder(value: string): Iterable<string> {
    const filed = this.table.get(value) ?? [];
    const keys = typeof filed === 'string' ? [filed] : filed;
    return this.changes.size === 0 && keys.length < 2 ? keys : this.withChanges(value, keys);
  }

  private *withChanges(value: string, keys: readonly string[]): Generator<string> {
    const prefix = `${value}\x01`;
    const gained = new Set<string>();
    const lost = new Map<string, number>();
    this.changes.forRange(prefix, `${value}\x02`, false, (filed, delta) => {
      if (delta > 0) gained.add(filed.slice(prefix.length));
      else lost.set(filed.slice(prefix.length), -delta);
    });
    yield* gained;
    let last: string | undefined;
    for (const key of keys) {
      const losses = lost.get(key) ?? 0;
      if (losses > 0) lost.set(key, losses - 1);
      else if (key !== last && !gained.has(key)) yield (last = key);
    }
  }

  clone(): ValueIndex {
    return new ValueIndex(this.indexer, this.table, this.hasRepeats, this.mostChanges, this.changes.clone());
  }

  update(key: string, before: Instance | undefined, after: Instance | undefined): boolean {
    const { changes } = this;
    let needsRebuild = false;
    this.indexer(before, after, (value, delta) => {
      if ((needsRebuild ||= changes.size > this.mostChanges)) return;
      const filed = `${value}\x01${key}`;
      const sum = (changes.get(filed) ?? 0) + delta;
      if (sum === 0) changes.delete(filed);
      else changes.set(filed, sum);
    });
    return !needsRebuild;
  }
}
