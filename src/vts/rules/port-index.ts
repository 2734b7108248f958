import { getOrCreate } from '../../common/collections.js';
import { required } from '../../common/errors.js';
import type { Work } from '../../common/work.js';
import { byLeaf } from '../../data/indexes/indexers.js';
import {
  buildIndex,
  type Indexer,
  keysFiledUnder,
  mayHaveDuplicates,
} from '../../data/indexes/value-index.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Instance } from '../../data/tree/instance.js';
import { asBranch, asValue, entriesOf } from '../../data/tree/tree.js';
import { isTyped, type ListNode, type TypedNode } from '../../yang/nodes.js';
import {
  type BeforeAfter,
  changed,
  eachChanged,
  having,
  nodesAt,
  remembering,
  select,
  up,
  valueAt,
  valuesAt,
} from '../by-name.js';
import { FIXED_IP, NETWORK, SUBNET, TOPOLOGY } from '../paths.js';
import { isNetworkReference } from '../sharing.js';

const indexers = new WeakMap<TypedNode, Indexer>();

/** For a shared network, the `ports` of each topology that has it or refers to it. */
const portsOfShared = remembering((topology, network) => {
  const [own] = having(topology, `${NETWORK}/id`, network);
  if (!own || (valueAt(own, 'shared') !== 'true' && !isNetworkReference(own))) return undefined;
  return having(up(topology, 'site'), `${TOPOLOGY}/${NETWORK}/id`, network).flatMap((entry) =>
    select(up(entry, 'topology'), 'ports'),
  );
});

/** Another port of the same network that has a value at `path`. */
export function otherPortWith(
  port: Cursor | undefined,
  path: string,
  value: string | undefined,
): Cursor | undefined {
  if (!port?.parent || port.schema.kind !== 'list' || value === undefined) return undefined;
  for (const parent of portsOfShared(port.parent.parent, valueAt(port, 'network-id')) ?? [port.parent]) {
    const other = portWith(parent, port.schema, port, path, value);
    if (other) return other;
  }
  return undefined;
}

function portWith(
  parent: Cursor,
  list: ListNode,
  port: Cursor,
  path: string,
  value: string,
): Cursor | undefined {
  const ports = entriesOf(parent.branch, list);
  const isOwnList = parent.data === port.parent?.data;
  const leaves = nodesAt(list, path);
  for (const leaf of leaves) {
    if (!isTyped(leaf)) continue;
    const indexer = byNetworkAnd(list, leaf);
    if (isOwnList && leaves.length === 1 && !mayHaveDuplicates(ports, indexer)) continue;
    const network: string | undefined = valueAt(port, 'network-id');
    for (const key of keysFiledUnder(ports, indexer, `${network}\0${value}`)) {
      const other: Cursor | undefined = isOwnList && key === port.key ? undefined : parent.child(list, key);
      if (other && valueAt(other, 'network-id') === network && valuesAt(other, path).includes(value)) {
        return other;
      }
    }
  }
  return undefined;
}

/** The changed topologies that had ports before. In any other, each port is new, and is checked for that reason. */
export function topologiesWithOldPorts(site: BeforeAfter): BeforeAfter[] {
  return changed(site, TOPOLOGY).filter(({ before }) => select(before, 'ports')[0]?.origin === 'stored');
}

/** Builds the index that finds the ports of a subnet, with pauses, in each topology whose subnets have changed. */
export function* indexPortsBySubnet(site: BeforeAfter): Work<void> {
  for (const topology of topologiesWithOldPorts(site)) {
    if (eachChanged(topology, SUBNET).next().done) continue;
    for (const ports of select(topology.after, 'ports')) {
      for (const list of nodesAt(ports.schema, 'port').filter((node) => node.kind === 'list')) {
        for (const leaf of nodesAt(list, `${FIXED_IP}/subnet-id`).filter(isTyped)) {
          yield* buildIndex(entriesOf(ports.branch, list), byLeaf(list, leaf));
        }
      }
    }
  }
}

/** Indexes ports by network and value together, since thousands of isolated networks may use the same address. */
function byNetworkAnd(list: ListNode, leaf: TypedNode): Indexer {
  return getOrCreate(indexers, leaf, (): Indexer => {
    const { slot } = required(nodesAt(list, 'network-id')[0], "a port's network-id");
    const values = byLeaf(list, leaf);
    return (before, after, count) => {
      const file = (port: Instance | undefined, delta: 1 | -1): void =>
        values(undefined, port, (value) => count(`${asValue(asBranch(port)[slot])}\0${value}`, delta));
      if (before !== undefined) file(before, -1);
      file(after, 1);
    };
  });
}
