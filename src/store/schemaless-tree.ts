import { getOrCreate } from '../common/collections.js';
import { required } from '../common/errors.js';
import { UserOrder } from '../data/tree/user-order.js';
import { type DiffRecord, keyCountOf, positionOf } from './diff-records.js';

/** The instances of one child, by their keys. */
interface Instances {
  readonly keyCount: number | undefined;
  readonly byKey: Map<string, Node | string>;
  readonly order: UserOrder;
}

interface Node {
  /** Keys first. */
  readonly leaves: Map<string, string>;
  readonly children: Map<string, Instances>;
}

const OPPOSITE = { '+': '-', '-': '+', '=': '=' } as const;

/**
 * A configuration that is put together from stored diffs without any modules. Data that came and went in those
 * diffs then need not fit the modules that are loaded now.
 */
export class SchemalessTree {
  private readonly root: Node = { leaves: new Map(), children: new Map() };

  apply(records: Iterable<DiffRecord>, direction: 'forward' | 'backward'): void {
    const isForward = direction === 'forward';
    const moves = new Map<UserOrder, Map<string, string | undefined>>();
    // By depth. Inside a deleted node there is none.
    const parents: (Node | undefined)[] = [this.root];
    for (const record of records) {
      const parent = parents[record[0] - 1];
      parents[record[0]] = undefined;
      if (!parent) continue;
      if (record[1] === '~') {
        parent.leaves.set(record[2], record[3][isForward ? 1 : 0]);
        continue;
      }
      const [depth, storedSign, name, payload] = record;
      const sign = isForward ? storedSign : OPPOSITE[storedSign];
      const keyCount = keyCountOf(record);
      if (typeof payload === 'string' && keyCount === undefined) {
        if (sign === '-') parent.leaves.delete(name);
        else parent.leaves.set(name, payload);
        continue;
      }

      const { byKey, order } = getOrCreate(parent.children, name, () => ({
        keyCount,
        byKey: new Map<string, Node | string>(),
        order: new UserOrder(),
      }));
      const key = JSON.stringify(
        typeof payload === 'string' ? [payload] : Object.values(payload).slice(0, keyCount ?? 0),
      );
      if (sign === '-') {
        byKey.delete(key);
        order.remove(key);
        continue;
      }
      const instance = getOrCreate(byKey, key, (): Node | string => {
        order.place(key, order.previous());
        return typeof payload === 'string'
          ? payload
          : { leaves: new Map(Object.entries(payload)), children: new Map() };
      });
      if (typeof instance !== 'string') parents[depth] = instance;
      const anchor = positionOf(record)?.[isForward ? 'after' : 'before'];
      if (anchor !== undefined) {
        getOrCreate(moves, order, () => new Map<string, string | undefined>()).set(
          key,
          anchor ? JSON.stringify(anchor) : undefined,
        );
      }
    }
    for (const [order, anchors] of moves) order.placeAll(anchors);
  }

  /** What the tree holds, as `+` records. */
  *records(): Generator<DiffRecord, void> {
    for (const [name, value] of this.root.leaves) yield [1, '+', name, value];
    yield* recordsBelow(this.root, 1);
  }
}

function* recordsBelow({ children }: Node, depth: number): Generator<DiffRecord, void> {
  for (const [name, instances] of children) {
    if (isEmpty(instances)) continue;
    for (const key of instances.order.keys()) {
      const instance = required(instances.byKey.get(key), 'an ordered entry');
      yield [depth, '+', name, typeof instance === 'string' ? instance : Object.fromEntries(instance.leaves)];
      if (typeof instance !== 'string') yield* recordsBelow(instance, depth + 1);
    }
  }
}

/** A non-presence container exists only while something is in it. */
function isEmpty({ keyCount, byKey }: Instances): boolean {
  if (keyCount !== undefined) return byKey.size === 0;
  return [...byKey.values()].every(
    (node) =>
      typeof node !== 'string' && node.leaves.size === 0 && [...node.children.values()].every(isEmpty),
  );
}
