// Thousands of ports may be bound in the same way, and a switch sees them as one. So a list of ports has an
// index of its distinct bindings, and a network costs as much as it has bindings, not ports.
import { getOrCreate } from '../../../common/collections.js';
import { isPauseDue, type Work } from '../../../common/work.js';
import { byLeaf } from '../../../data/indexes/indexers.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import type { Entries, Index, IndexBuilder, Instance } from '../../../data/tree/instance.js';
import { createSortedMap, type SortedMap } from '../../../data/tree/sorted-map.js';
import { entriesOf } from '../../../data/tree/tree.js';
import { type DataNode, isTyped } from '../../../yang/nodes.js';
import { nodesAt } from '../../by-name.js';
import { allAt } from '../../optional-nodes.js';

/** What a switch can tell about a port. */
export interface Binding {
  readonly network: string;
  readonly host: string;
  readonly connids: readonly string[];
  readonly isUntagged: boolean;
  /** The VLAN that the port asks for. */
  readonly tag: number | undefined;
  readonly extension: string;
  readonly isUp: boolean;
  /** Its tag is that of a trunk, which has a meaning on its cable only. */
  readonly isSubPort?: true;
}

const LEAVES = [
  'network-id',
  'binding-host-id',
  'connid/id',
  'type',
  'tagging',
  'vlan-id',
  'port-extension-id',
  'admin-state-up',
];
/** No YANG value has these characters. */
const [END_OF_LEAF, END_OF_VALUE] = ['\x01', '\x02'];

type Encode = (port: Instance) => string;

const encoders = new WeakMap<DataNode, Encode>();
const builders = new WeakMap<DataNode, IndexBuilder<BindingIndex>>();

/** Writes a port's binding as one string, which begins with its network. */
function encoderOf(list: DataNode): Encode {
  return getOrCreate(encoders, list, () => {
    const readers = LEAVES.map(
      (path) =>
        nodesAt(list, path)
          .filter(isTyped)
          .map((leaf) => byLeaf(list, leaf))[0],
    );
    return (port: Instance) => {
      let text = '';
      const add = (value: string): void => void (text += value + END_OF_VALUE);
      for (const read of readers) {
        read?.(undefined, port, add);
        text += END_OF_LEAF;
      }
      return text;
    };
  });
}

function decode(text: string): Binding {
  const leaves = text.split(END_OF_LEAF).map((leaf) => leaf.split(END_OF_VALUE).slice(0, -1));
  const [network = '', host = '', , type = '', tagging, tag, extension = '', isUp] = leaves.map(
    ([first]) => first,
  );
  return {
    network,
    host,
    connids: leaves[2] ?? [],
    isUntagged: type.endsWith('baremetal') && tagging !== 'mandatory' && tag === undefined,
    tag: tag === undefined ? tag : Number(tag),
    extension,
    isUp: isUp !== 'false',
  };
}

function encoded({ schema, data }: Cursor): string {
  return schema.kind === 'list' ? encoderOf(schema)(data) : '';
}

export function bindingOf(port: Cursor): Binding {
  return decode(encoded(port));
}

export function isBoundAlike(a: Cursor, b: Cursor): boolean {
  return encoded(a) === encoded(b);
}

/** The distinct bindings of the ports that a network has in one topology. */
export function* bindingsIn(topology: Cursor | undefined, network: string): Work<Binding[]> {
  const [ports] = allAt(topology, 'ports');
  const [list] = ports ? nodesAt(ports.schema, 'port') : [];
  if (list?.kind !== 'list' || !ports?.has(list)) return [];
  const build = getOrCreate(
    builders,
    list,
    (): IndexBuilder<BindingIndex> => (entries) => BindingIndex.of(entries, encoderOf(list)),
  );
  return (yield* entriesOf(ports.branch, list).buildIndex(build)).of(network);
}

class BindingIndex implements Index {
  private constructor(
    private readonly encode: Encode,
    /** How many ports have each binding. */
    private readonly counts: SortedMap<string, number>,
  ) {}

  static *of(ports: Entries, encode: Encode): Work<BindingIndex> {
    // Counting is quicker in a hash table, and there are often far fewer bindings than ports.
    const counts = new Map<string, number>();
    for (const [, port] of ports.pairs()) {
      const binding = encode(port);
      counts.set(binding, (counts.get(binding) ?? 0) + 1);
      if (isPauseDue()) yield;
    }
    const sorted = createSortedMap<string, number>();
    for (const [binding, count] of counts) {
      sorted.set(binding, count);
      if (isPauseDue()) yield;
    }
    return new BindingIndex(encode, sorted);
  }

  of(network: string): Binding[] {
    const prefix = network + END_OF_VALUE;
    return this.counts.getRange(prefix, `${prefix}\x03`).map(([text]) => decode(text));
  }

  clone(): BindingIndex {
    return new BindingIndex(this.encode, this.counts.clone());
  }

  update(_key: string, before: Instance | undefined, after: Instance | undefined): boolean {
    if (before !== undefined) this.count(before, -1);
    if (after !== undefined) this.count(after, 1);
    return true;
  }

  private count(port: Instance, delta: 1 | -1): void {
    const binding = this.encode(port);
    const ports = (this.counts.get(binding) ?? 0) + delta;
    if (ports > 0) this.counts.set(binding, ports);
    else this.counts.delete(binding);
  }
}
