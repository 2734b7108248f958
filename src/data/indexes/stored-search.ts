// The common case of a search by value, in which only stored nodes can match. A large commit searches one scope for
// thousands of values, so the way through containers and short lists is found once, and its cursors are shared.
import { getOrCreate } from '../../common/collections.js';
import { type DataNode, isDefaultOf, keyLeavesOf, lineageOf, type TypedNode } from '../../yang/nodes.js';
import { Cursor } from '../tree/cursor.js';
import { Entries, SHORT_LIST } from '../tree/instance.js';
import { findEntryKey, isPositional, NO_KEY } from '../tree/tree.js';
import { byLeaf } from './indexers.js';
import { type Indexer, keysFiledUnder } from './value-index.js';

/** One node on the way from the root to a leaf. */
interface Step {
  readonly node: DataNode;
  /** Whether it is a list or leaf-list whose only key is the leaf. */
  readonly isKeyedByLeaf: boolean;
  /** Whether it, or a node further down, has a `when`. */
  readonly leadsToWhen: boolean;
  readonly indexer: Indexer;
}

/** A list in which the value tells which entries to look at. */
interface ListToSearch {
  readonly parent: Cursor;
  readonly step: Step;
  readonly entries: Entries;
}

/** An instance of the leaf, or a list that has some inside it. */
type Place = Cursor | ListToSearch;

const searches = new WeakMap<TypedNode, StoredSearch>();

export class StoredSearch {
  private readonly steps: readonly Step[];
  private readonly placesByScope = new WeakMap<Cursor, readonly Place[]>();

  private constructor(private readonly leaf: TypedNode) {
    this.steps = lineageOf(leaf).map((node, index, lineage) => {
      const keys = keyLeavesOf(node);
      return {
        node,
        isKeyedByLeaf: keys.length === 1 && keys[0] === leaf && !isPositional(node),
        leadsToWhen: lineage.slice(index).some(({ whens }) => whens.length > 0),
        indexer: byLeaf(node, leaf),
      };
    });
  }

  static of(leaf: TypedNode): StoredSearch {
    return getOrCreate(searches, leaf, () => new StoredSearch(leaf));
  }

  /** Whether the accessible tree has the same matches as the stored tree: no default, message or `when` interferes. */
  isExact(scope: Cursor, value: string): boolean {
    return (
      !scope.view.message && this.steps[scope.depth]?.leadsToWhen === false && !isDefaultOf(this.leaf, value)
    );
  }

  /** The stored instances of the leaf below `scope` that have a given value. */
  instancesWith(scope: Cursor, value: string): Cursor[] {
    const found: Cursor[] = [];
    this.search(
      getOrCreate(this.placesByScope, scope, () => this.placesAt(scope, [])),
      value,
      found,
    );
    return found;
  }

  private search(places: readonly Place[], value: string, found: Cursor[]): void {
    for (const place of places) {
      if (place instanceof Cursor) {
        if (place.hasValue(value)) found.push(place);
        continue;
      }
      const { parent, step, entries } = place;
      const keys = step.isKeyedByLeaf
        ? [findEntryKey(entries, step.node, [value])]
        : keysFiledUnder(entries, step.indexer, this.leaf.type.comparable(value));
      for (const key of keys) {
        const entry = parent.holding(step.node, key, entries.get(key));
        if (entry) this.search(this.placesAt(entry, []), value, found);
      }
    }
  }

  /** Adds the places at or below a cursor, with the entries of each list in key order. */
  private placesAt(cursor: Cursor, places: Place[]): Place[] {
    const step = this.steps[cursor.depth];
    const member = step && cursor.branch[step.node.slot];
    if (!step) places.push(cursor);
    else if (!(member instanceof Entries)) {
      const child = cursor.holding(step.node, NO_KEY, member);
      if (child) this.placesAt(child, places);
    } else if (step.isKeyedByLeaf || member.size > SHORT_LIST) {
      places.push({ parent: cursor, step, entries: member });
    } else {
      for (const [key, entry] of member.pairsByKey()) {
        const child = cursor.holding(step.node, key, entry);
        if (child) this.placesAt(child, places);
      }
    }
    return places;
  }
}
