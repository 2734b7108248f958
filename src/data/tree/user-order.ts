import { required } from '../../common/errors.js';
import { createSortedMap, differences, type SortedMap } from './sorted-map.js';

/**
 * The order of an `ordered-by user` list. Each key has a rank, and a new one takes a rank between those of
 * its neighbours, so that one insertion changes one rank.
 */
export class UserOrder {
  constructor(
    private readonly ranks: SortedMap<string, number> = createSortedMap(),
    private readonly keysByRank: SortedMap<number, string> = createSortedMap(),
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
    this.set(key, this.rankAfter(anchor));
  }

  /**
   * Puts each key after its anchor, once that is in its own place, and empties `anchors`. False if an anchor does not
   * exist; its key then stays where it is.
   */
  placeAll(anchors: Map<string, string | undefined>): boolean {
    let hasAllAnchors = true;
    for (const start of anchors.keys()) {
      const chain: [key: string, anchor: string | undefined][] = [];
      for (let key: string | undefined = start; key !== undefined && anchors.has(key);) {
        const anchor = anchors.get(key);
        chain.push([key, anchor]);
        anchors.delete(key);
        key = anchor;
      }
      for (const [key, anchor] of chain.reverse()) {
        if (anchor === undefined || this.ranks.has(anchor)) this.place(key, anchor);
        else hasAllAnchors = false;
      }
    }
    return hasAllAnchors;
  }

  remove(key: string): void {
    const rank = this.ranks.get(key);
    if (rank === undefined) return;
    this.ranks.delete(key);
    this.keysByRank.delete(rank);
  }

  /** The keys that have to be moved to turn the order `before` into this one. Empty if their common keys agree. */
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
    this.spread(low);
    return this.rankAfter(anchor);
  }

  /**
   * Some fifty insertions at one spot use up the precision of a double. The keys after `low` are then spread
   * out, over the shortest stretch that leaves room in proportion to its length (Dietz and Sleator, 1987).
   */
  private spread(low: number): void {
    const finest = Math.max(1, Math.abs(low)) * 2 ** -44;
    const crowded: string[] = [];
    let gap = 1;
    for (const [rank, key] of this.keysByRank.entries(low)) {
      if (rank === low) continue;
      const room = (rank - low) / (crowded.length + 1);
      if (room > finest * (crowded.length + 1)) {
        gap = room;
        break;
      }
      crowded.push(key);
    }
    for (const key of crowded) this.remove(key);
    crowded.forEach((key, index) => this.set(key, low + gap * (index + 1)));
  }

  private set(key: string, rank: number): void {
    this.ranks.set(key, rank);
    this.keysByRank.set(rank, key);
  }
}
