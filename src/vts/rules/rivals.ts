import { getOrCreate } from '../../common/collections.js';
import { required } from '../../common/errors.js';
import type { Cursor } from '../../data/cursor.js';
import { byLeaf } from '../../data/indexers.js';
import { asBranch, asValue, entriesOf, type Instance } from '../../data/tree.js';
import { type Indexer, keysFiledUnder } from '../../data/value-index.js';
import { isTyped, type ListNode, type TypedNode } from '../../yang/nodes.js';
import { nodesAt, valueAt, valuesAt } from '../by-name.js';

const indexers = new WeakMap<TypedNode, Indexer>();

/** Another port of the same network that has a value at `path`. */
export function rivalOf(
  port: Cursor | undefined,
  path: string,
  value: string | undefined,
): Cursor | undefined {
  if (!port?.parent || port.schema.kind !== 'list' || value === undefined) return undefined;
  const parent: Cursor = port.parent;
  const list: ListNode = port.schema;
  const network: string | undefined = valueAt(port, 'network-id');
  for (const leaf of nodesAt(list, path).filter(isTyped)) {
    const indexer = getOrCreate(indexers, leaf, () => byNetworkAnd(list, leaf));
    const keys: Iterable<string> = keysFiledUnder(
      entriesOf(parent.branch, list),
      indexer,
      `${network}\0${value}`,
    );
    for (const key of keys) {
      const other: Cursor | undefined = key === port.key ? undefined : parent.child(list, key);
      if (other && valueAt(other, 'network-id') === network && valuesAt(other, path).includes(value))
        return other;
    }
  }
  return undefined;
}

/** Networks are isolated, so thousands of them may use the same addresses. */
function byNetworkAnd(list: ListNode, leaf: TypedNode): Indexer {
  const { slot } = required(nodesAt(list, 'network-id')[0], "a port's network-id");
  const values = byLeaf(list, leaf);
  return (before, after, count) => {
    const file = (port: Instance | undefined, delta: 1 | -1): void =>
      values(undefined, port, (value) => count(`${asValue(asBranch(port)[slot])}\0${value}`, delta));
    file(before, -1);
    file(after, 1);
  };
}
