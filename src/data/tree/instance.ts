import { compareStrings } from '../../common/collections.js';
import { defer } from '../../common/deferral.js';
import { required } from '../../common/errors.js';
import type { Work } from '../../common/work.js';
import { ShortMap } from './short-map.js';
import { createSortedMap, type Difference, differences, type SortedMap } from './sorted-map.js';
import { UserOrder } from './user-order.js';

/**
 * The content of a root, container or list entry: what it has of each child, at that child's `slot`.
 * It is never changed, so versions of a tree share all that they have in common. Defaults, empty lists
 * and empty non-presence containers are not stored, and the last member is never undefined.
 */
export type Branch = readonly Member[];

/** One node: a branch, a canonical value, or the XML content of an anydata. */
export type Instance = Branch | string;

export type Member = Instance | Entries | undefined;

/** An index over a list's entries. It is built on first use, and later versions of the list update a clone. */
export interface Index {
  /** Must take constant time, since every edit of the list calls it. */
  clone(): Index;
  /** Records the change of one entry. Returns false if the index should be dropped and rebuilt on its next use. */
  update(key: string, before: Instance | undefined, after: Instance | undefined): boolean;
}

export type IndexBuilder<Kind extends Index> = (entries: Entries) => Work<Kind>;

/** What a list and its draft have in common. */
export interface EntryLookup {
  get(key: string): Instance | undefined;
  /** The next in key order. */
  keyAfter(key: string): string | undefined;
}

type Indexes = Map<IndexBuilder<Index>, Index>;

type ByKey = ShortMap<Instance> | SortedMap<string, Instance>;

/** Up to this many entries, looking at each is cheaper than a B-tree or an index. */
export const SHORT_LIST = 8;

function asTree(byKey: ByKey): SortedMap<string, Instance> {
  if (!(byKey instanceof ShortMap)) return byKey;
  const tree = createSortedMap<string, Instance>();
  byKey.forEachPair((key, entry) => tree.set(key, entry));
  return tree;
}

/** The entries of one list or leaf-list, by key. Immutable: `edit` gives a draft of the next version. */
export class Entries {
  private static readonly bySystem = new Entries(new ShortMap(), undefined, undefined);
  private static readonly byUser = new Entries(new ShortMap(), new UserOrder(), undefined);

  constructor(
    private readonly byKey: ByKey,
    readonly order: UserOrder | undefined,
    private indexes: Indexes | undefined,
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

  keyAfter(key: string): string | undefined {
    return this.byKey.nextHigherKey(key);
  }

  /** In the user's order, or else in key order. */
  pairs(): Iterable<readonly [key: string, entry: Instance]> {
    return this.order ? this.inUserOrder(this.order) : this.byKey.entries();
  }

  pairsByKey(): Iterable<readonly [key: string, entry: Instance]> {
    return this.byKey.entries();
  }

  compareKeys(a: string, b: string): number {
    return this.order ? this.order.rankOf(a) - this.order.rankOf(b) : compareStrings(a, b);
  }

  keys(): string[] {
    return this.byKey.keysArray();
  }

  /** In key order. */
  forEach(visit: (key: string, entry: Instance) => void): void {
    this.byKey.forEachPair((key: string, entry: Instance) => void visit(key, entry));
  }

  index<Kind extends Index>(build: IndexBuilder<Kind>): Kind {
    return (this.indexes?.get(build) as Kind | undefined) ?? defer([this, build], this.buildIndex(build));
  }

  *buildIndex<Kind extends Index>(build: IndexBuilder<Kind>): Work<Kind> {
    const index = (this.indexes?.get(build) as Kind | undefined) ?? (yield* build(this));
    (this.indexes ??= new Map()).set(build, index);
    return index;
  }

  differencesFrom(before: Entries): Difference<string, Instance>[] {
    return differences(asTree(before.byKey), asTree(this.byKey));
  }

  edit(): EntriesDraft {
    const indexes =
      this.indexes && new Map([...this.indexes].map(([build, index]) => [build, index.clone()]));
    return new EntriesDraft(this.byKey.clone(), this.order?.clone(), indexes);
  }

  private *inUserOrder(order: UserOrder): Generator<[string, Instance]> {
    for (const key of order.keys()) yield [key, required(this.get(key), 'an ordered entry')];
  }
}

export class EntriesDraft {
  constructor(
    private byKey: ByKey,
    readonly order: UserOrder | undefined,
    private readonly indexes: Indexes | undefined,
  ) {}

  get size(): number {
    return this.byKey.size;
  }

  get(key: string): Instance | undefined {
    return this.byKey.get(key);
  }

  keyAfter(key: string): string | undefined {
    return this.byKey.nextHigherKey(key);
  }

  /** A new entry goes last. */
  set(key: string, entry: Instance): void {
    this.reindex(key, entry);
    if (this.size === SHORT_LIST) this.byKey = asTree(this.byKey);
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
    this.indexes?.forEach((index, build, indexes) => {
      if (!index.update(key, this.get(key), entry)) indexes.delete(build);
    });
  }
}
