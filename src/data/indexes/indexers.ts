import { getOrCreate } from '../../common/collections.js';
import { type DataNode, lineageOf, type ListNode, type TypedNode, type Unique } from '../../yang/nodes.js';
import { Entries, type Instance } from '../tree/instance.js';
import { asBranch, asValue, instanceOf, NO_KEY } from '../tree/tree.js';
import type { Indexer } from './value-index.js';

const leafIndexers = new WeakMap<TypedNode, Map<DataNode, Indexer>>();
const uniqueIndexers = new WeakMap<Unique, Indexer>();

/** Files an instance of `holder` under each stored value of `leaf`, however deep inside it that is. */
export function byLeaf(holder: DataNode, leaf: TypedNode): Indexer {
  const byHolder = getOrCreate(leafIndexers, leaf, () => new Map<DataNode, Indexer>());
  return getOrCreate(byHolder, holder, (): Indexer => {
    const child = lineageOf(leaf)[holder.depth];
    if (!child) {
      const { type } = leaf;
      return type.hasSpellings
        ? (before, after, count) =>
            countValues(before, after, (value, delta) => count(type.comparable(value), delta))
        : countValues;
    }
    const inner = byLeaf(child, leaf);
    const { slot } = child;
    return (before, after, count) => {
      const was = typeof before === 'object' ? before[slot] : undefined;
      const is = typeof after === 'object' ? after[slot] : undefined;
      if (was === is) return;
      if (was instanceof Entries) {
        if (!(is instanceof Entries)) return was.forEach((_, entry) => inner(entry, undefined, count));
        for (const [, old, entry] of is.differencesFrom(was)) inner(old, entry, count);
      } else if (is instanceof Entries) is.forEach((_, entry) => inner(undefined, entry, count));
      else inner(was, is, count);
    };
  });
}

const countValues: Indexer = (before, after, count) => {
  if (before === after) return;
  if (typeof before === 'string') count(before, -1);
  if (typeof after === 'string') count(after, 1);
};

/** Stands for the default of a leaf with `tailf:default-ref`, which the entry alone does not tell. */
const BY_DEFAULT_REF = '\x01';

/** Where `byUnique` can have filed an entry that has these comparable values. */
export function uniqueIndexValues({ leaves }: Unique, values: readonly string[]): string[] {
  return values
    .reduce<string[][]>(
      (tuples, value, index) => {
        const forms = leaves[index]?.defaultRef ? [value, BY_DEFAULT_REF] : [value];
        return tuples.flatMap((tuple) => forms.map((form) => [...tuple, form]));
      },
      [[]],
    )
    .map((tuple) => tuple.join('\0'));
}

/** Files an entry under the values of its `unique` leaves, taking every default to be in effect. */
export function byUnique(list: ListNode, unique: Unique): Indexer {
  return getOrCreate(uniqueIndexers, unique, (): Indexer => {
    const ways = unique.leaves.map((leaf) => ({ leaf, steps: lineageOf(leaf).slice(list.depth) }));
    const tupleOf = (entry: Instance | undefined): string | undefined => {
      const values = ways.map(({ leaf, steps }) => {
        const stored = steps.reduce((parent, step) => instanceOf(asBranch(parent), step, NO_KEY), entry);
        if (stored === undefined && leaf.defaultRef) return BY_DEFAULT_REF;
        const value = asValue(stored) ?? leaf.defaults[0];
        return value && leaf.type.comparable(value);
      });
      return entry === undefined || values.includes(undefined) ? undefined : values.join('\0');
    };
    return (before, after, count) => countValues(tupleOf(before), tupleOf(after), count);
  });
}
