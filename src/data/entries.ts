import { compareStrings, getOrCreate } from '../common/collections.js';
import { required } from '../common/errors.js';
import { createSortedMap, type Difference, differences, type SortedMap } from './sorted-map.js';
import type { Instance } from './tree.js';
import { UserOrder } from './user-order.js';

/** Says under which values an index files an entry, as the values that a change of it adds and takes away. */
export type Indexer = (
  before: Instance | undefined,
  after: Instance | undefined,
  count: (value: string, delta: 1 | -1) => void,
) => void;

/** How often each value occurs in each entry, by `value + \x01 + key`. No YANG value holds that character. */
type Index = SortedMap<string, number>;

/** Up to this size, looking at every entry is cheaper than keeping an index. */
const SCAN_LIMIT = 8;

/** The entries of one list or leaf-list, by key. Immutable: `edit` gives a draft of the next version. */
export class Entries {
  private static readonly bySystem = new Entries(createSortedMap(), undefined, undefined);
  private static readonly byUser = new Entries(createSortedMap(), new UserOrder(), undefined);

  /** An index is built when it is first asked for, and from then on every later version inherits it. */
  constructor(
    private readonly byKey: SortedMap<string, Instance>,
    readonly order: UserOrder | undefined,
    private indexes: Map<Indexer, Index> | undefined,
  ) {}

  static empty(orderedByUser: boolean): Entries {
    return orderedByUser ? Entries.byUser : Entries.bySystem;
  }

  get size(): number {
    return this.byKey.size;
  }

  get(key: string): Instance | undefined {
    return this.byKey.get(key);
  }

  /** In the user's order, or else in key order. */
  pairs(): Iterable<readonly [key: string, entry: Instance]> {
    return this.order ? this.inUserOrder(this.order) : this.byKey.entries();
  }

  compareKeys(a: string, b: string): number {
    return this.order ? this.order.rankOf(a) - this.order.rankOf(b) : compareStrings(a, b);
  }

  /** The keys of every entry that is filed under `value`, and perhaps of others, one at a time. */
  candidates(indexer: Indexer, value: string): Iterable<string> {
    return this.size <= SCAN_LIMIT ? this.byKey.keysArray() : this.filedUnder(indexer, value);
  }

  differencesFrom(before: Entries): Difference<string, Instance>[] {
    return differences(before.byKey, this.byKey);
  }

  edit(): EntriesDraft {
    const indexes =
      this.indexes && new Map([...this.indexes].map(([indexer, index]) => [indexer, index.clone()]));
    return new EntriesDraft(this.byKey.clone(), this.order?.clone(), indexes);
  }

  private *inUserOrder(order: UserOrder): Generator<[string, Instance]> {
    for (const key of order.keys()) yield [key, required(this.get(key), 'an ordered entry')];
  }

  private *filedUnder(indexer: Indexer, value: string): Generator<string> {
    const index = getOrCreate((this.indexes ??= new Map<Indexer, Index>()), indexer, () => {
      const built: Index = createSortedMap();
      this.byKey.forEachPair((key, entry) => refile(built, indexer, key, undefined, entry));
      return built;
    });
    const prefix = `${value}\x01`;
    for (const filed of index.keys(prefix)) {
      if (!filed.startsWith(prefix)) return;
      yield filed.slice(prefix.length);
    }
  }
}

export class EntriesDraft {
  constructor(
    private readonly byKey: SortedMap<string, Instance>,
    readonly order: UserOrder | undefined,
    private readonly indexes: Map<Indexer, Index> | undefined,
  ) {}

  get size(): number {
    return this.byKey.size;
  }

  get(key: string): Instance | undefined {
    return this.byKey.get(key);
  }

  /** A new entry goes last. */
  set(key: string, entry: Instance): void {
    this.reindex(key, entry);
    if (this.byKey.set(key, entry)) this.order?.place(key, this.order.previous());
  }

  delete(key: string): void {
    this.reindex(key, undefined);
    this.byKey.delete(key);
    this.order?.remove(key);
  }

  /** The draft must not be used afterwards. */
  finish(): Entries | undefined {
    return this.size > 0 ? new Entries(this.byKey, this.order, this.indexes) : undefined;
  }

  private reindex(key: string, entry: Instance | undefined): void {
    this.indexes?.forEach((index, indexer) => refile(index, indexer, key, this.get(key), entry));
  }
}

function refile(index: Index, indexer: Indexer, key: string, before?: Instance, after?: Instance): void {
  indexer(before, after, (value, delta) => {
    const filed = `${value}\x01${key}`;
    const occurrences = (index.get(filed) ?? 0) + delta;
    if (occurrences === 0) index.delete(filed);
    else index.set(filed, occurrences);
  });
}
