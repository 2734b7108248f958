import btree from 'sorted-btree';
import differ from 'sorted-btree/extended/diffAgainst.js';

/** A B-tree whose `clone` takes constant time, after which both sides copy only the nodes they write. */
export type SortedMap<K, V> = btree.default<K, V>;

function compare(a: string | number, b: string | number): number {
  return a < b ? -1 : a === b ? 0 : 1;
}

export function createSortedMap<K extends string | number, V>(): SortedMap<K, V> {
  return new btree.default<K, V>(undefined, compare);
}

export type Difference<K, V> = readonly [key: K, before: V | undefined, after: V | undefined];

/** In key order. Nodes that the two maps share are skipped. */
export function differences<K, V>(before: SortedMap<K, V>, after: SortedMap<K, V>): Difference<K, V>[] {
  const found: Difference<K, V>[] = [];
  if (before.size === 0) {
    after.forEachPair((key, value) => void found.push([key, undefined, value]));
    return found;
  }
  differ.default(
    before,
    after,
    (key, value) => void found.push([key, value, undefined]),
    (key, value) => void found.push([key, undefined, value]),
    (key, old, value) => void found.push([key, old, value]),
  );
  return found.reverse();
}
