import { getOrCreate } from '../../common/collections.js';
import { briefly } from '../../common/work.js';
import { byLeaf } from '../../data/indexes/indexers.js';
import type { Indexer } from '../../data/indexes/value-index.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Entries, Index, IndexBuilder, Instance } from '../../data/tree/instance.js';
import { createSortedMap, type SortedMap } from '../../data/tree/sorted-map.js';
import { entriesOf } from '../../data/tree/tree.js';
import { type DataNode, isSequence, isTyped } from '../../yang/nodes.js';
import { nodesAt, select } from '../by-name.js';
import { TENANT } from '../paths.js';

/** Numbers that the tenants of a site draw on, such as VNIs. */
export interface Resource {
  /** The paths of the leaves that hold the numbers, relative to a site. */
  readonly leaves: readonly string[];
  readonly toNumber: (text: string) => number;
}

const builders = new WeakMap<DataNode, Map<Resource, IndexBuilder<AllocatedNumbers>>>();

/**
 * The numbers in use in a site, as a copy that the caller may change. The original is an index on the tenant
 * list, which is updated incrementally.
 */
export function allocatedIn(site: Cursor, resource: Resource): AllocatedNumbers {
  const [list] = nodesAt(site.schema, TENANT);
  const [parent] = select(site, TENANT.replace(/\/[^/]+$/, ''));
  if (!list || !isSequence(list) || !parent?.has(list)) return new AllocatedNumbers([], resource.toNumber);
  const ofList = getOrCreate(builders, list, () => new Map<Resource, IndexBuilder<AllocatedNumbers>>());
  const build = getOrCreate(ofList, resource, () => {
    const leaves = resource.leaves.flatMap((path) => nodesAt(site.schema, path)).filter(isTyped);
    const indexers = leaves.map((leaf) => byLeaf(list, leaf));
    return (tenants: Entries) =>
      briefly(() => {
        const taken = new AllocatedNumbers(indexers, resource.toNumber);
        tenants.forEach((key, tenant) => taken.update(key, undefined, tenant));
        return taken;
      });
  });
  return entriesOf(parent.branch, list).index(build).clone();
}

export class AllocatedNumbers implements Index {
  constructor(
    private readonly indexers: readonly Indexer[],
    private readonly toNumber: Resource['toNumber'],
    /** How many owners each number has. A tree that is not validated yet may use a number twice. */
    private readonly owners: SortedMap<number, number> = createSortedMap(),
    /** The free numbers that come right after a taken one. */
    private readonly gaps: SortedMap<number, true> = createSortedMap(),
  ) {}

  has(number: number): boolean {
    return this.owners.has(number);
  }

  firstFreeFrom(number: number): number {
    return this.has(number) ? (this.gaps.nextHigherKey(number) ?? Infinity) : number;
  }

  count(number: number, delta: 1 | -1): void {
    const owners = (this.owners.get(number) ?? 0) + delta;
    if (owners > 0) this.owners.set(number, owners);
    else this.owners.delete(number);
    for (const each of [number, number + 1]) {
      if (!this.has(each) && this.has(each - 1)) this.gaps.set(each, true);
      else this.gaps.delete(each);
    }
  }

  clone(): AllocatedNumbers {
    return new AllocatedNumbers(this.indexers, this.toNumber, this.owners.clone(), this.gaps.clone());
  }

  update(_key: string, before: Instance | undefined, after: Instance | undefined): boolean {
    for (const indexer of this.indexers) {
      indexer(before, after, (value, delta) => this.count(this.toNumber(value), delta));
    }
    return true;
  }
}
