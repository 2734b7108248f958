import { required } from '../common/errors.js';
import { createSortedMap, differences, type SortedMap } from './sorted-map.js';

/**
 * The order of an `ordered-by user` list. Each key has a rank, and a new one takes a rank between those of
 * its neighbours, so that one insertion changes one rank.
 */
export class UserOrder {
  constructor(
    private ranks: SortedMap<string, number> = createSortedMap(),
    private keysByRank: SortedMap<number, string> = createSortedMap(),
  ) {}

  clone(): UserOrder {
    return new UserOrder(this.ranks.clone(), this.keysByRank.clone());
  }

  keys(): IterableIterator<string> {
    return this.keysByRank.values();
  }

  rankOf(key: string): number {
    return required(this.ranks.get(key), 'the rank of an entry');
  }

  /** The key before `key`, or the last one if none is given. */
  previous(key?: string): string | undefined {
    return this.keysByRank.nextLowerPair(key === undefined ? Infinity : this.rankOf(key))?.[1];
  }

  /** Puts `key` right after `anchor`, or first if there is no anchor. */
  place(key: string, anchor: string | undefined): void {
    if (key === anchor || (this.ranks.has(key) && this.previous(key) === anchor)) return;
    this.remove(key);
    const rank = this.rankAfter(anchor);
    this.ranks.set(key, rank);
    this.keysByRank.set(rank, key);
  }

  remove(key: string): void {
    const rank = this.ranks.get(key);
    if (rank === undefined) return;
    this.ranks.delete(key);
    this.keysByRank.delete(rank);
  }

  /** Keys of both orders that are enough to move to get from `before` to this one; none if they agree. */
  movedSince(before: UserOrder): string[] {
    const reranked = differences(before.ranks, this.ranks)
      .filter(([, old, rank]) => old !== undefined && rank !== undefined)
      .map(([key]) => key);
    const agree = reranked.every(
      (key) => this.previousAmong(before, key) === before.previousAmong(this, key),
    );
    return agree ? [] : reranked;
  }

  private previousAmong(other: UserOrder, key: string): string | undefined {
    let previous = this.previous(key);
    while (previous !== undefined && !other.ranks.has(previous)) previous = this.previous(previous);
    return previous;
  }

  private rankAfter(anchor: string | undefined): number {
    if (anchor === undefined) return (this.keysByRank.minKey() ?? 1) - 1;
    const low = this.rankOf(anchor);
    const high = this.keysByRank.nextHigherKey(low);
    const rank = high === undefined ? low + 1 : (low + high) / 2;
    if (rank !== low && rank !== high) return rank;
    this.renumber();
    return this.rankAfter(anchor);
  }

  /** Some fifty insertions at one spot use up the precision of a double. */
  private renumber(): void {
    const keys = [...this.keys()];
    this.ranks = createSortedMap();
    this.keysByRank = createSortedMap();
    keys.forEach((key, rank) => {
      this.ranks.set(key, rank);
      this.keysByRank.set(rank, key);
    });
  }
}
