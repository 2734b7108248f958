// The common case of a search by value, in which only stored nodes can match. It reads branches as they are, and
// makes cursors only on the way to what it finds.
import { getOrCreate } from '../../common/collections.js';
import { type DataNode, isDefaultOf, keyLeavesOf, lineageOf, type TypedNode } from '../../yang/nodes.js';
import { Cursor } from '../tree/cursor.js';
import { Entries, type Instance, SHORT_LIST } from '../tree/instance.js';
import { entryKey, findEntryKey, isPositional, NO_KEY } from '../tree/tree.js';
import { byLeaf } from './indexers.js';
import { type Indexer, keysFiledUnder } from './value-index.js';

/** One node on the way from the root to a leaf. */
interface Step {
  readonly node: DataNode;
  readonly slot: number;
  /** Whether it is a list or leaf-list whose only key is the leaf. */
  readonly isKeyedByLeaf: boolean;
  /** Whether it, or a node further down, has a `when`. */
  readonly leadsToWhen: boolean;
  readonly indexer: Indexer;
}

/** An instance that a search has reached, linked to those between it and the scope. */
interface Reached {
  readonly parent: Reached | undefined;
  readonly node: DataNode;
  readonly key: string;
  readonly instance: Instance;
  cursor: Cursor | undefined;
}

const stepsByLeaf = new WeakMap<TypedNode, readonly Step[]>();

function stepsTo(leaf: TypedNode): readonly Step[] {
  return getOrCreate(stepsByLeaf, leaf, () =>
    lineageOf(leaf).map((node, index, lineage) => {
      const keys = keyLeavesOf(node);
      return {
        node,
        slot: node.slot,
        isKeyedByLeaf: keys.length === 1 && keys[0] === leaf && !isPositional(node),
        leadsToWhen: lineage.slice(index).some(({ whens }) => whens.length > 0),
        indexer: byLeaf(node, leaf),
      };
    }),
  );
}

/** Whether the accessible tree has no other matches than the stored tree: no default, message or `when` interferes. */
export function canOnlyBeStored(scope: Cursor, leaf: TypedNode, value: string): boolean {
  return (
    !scope.view.message && stepsTo(leaf)[scope.depth]?.leadsToWhen === false && !isDefaultOf(leaf, value)
  );
}

/** The stored instances of a leaf below `scope` that have a given value. */
export function storedInstancesWith(scope: Cursor, leaf: TypedNode, value: string): Cursor[] {
  const search = new StoredSearch(scope, leaf, value);
  search.inside(undefined, scope.data, scope.depth);
  return search.found;
}

class StoredSearch {
  readonly found: Cursor[] = [];
  private readonly steps: readonly Step[];
  /** The value as the key of an entry. It is the same in every instance of the list. */
  private key: string | undefined;

  constructor(
    private readonly scope: Cursor,
    private readonly leaf: TypedNode,
    private readonly value: string,
  ) {
    this.steps = stepsTo(leaf);
  }

  inside(reached: Reached | undefined, instance: Instance, depth: number): void {
    const { leaf, value } = this;
    if (typeof instance === 'string') {
      if (leaf.type.isEqual(instance, value)) this.found.push(this.cursorOn(reached));
      return;
    }
    const step = this.steps[depth];
    const member = step && instance[step.slot];
    if (!step || member === undefined) return;
    const { node } = step;
    if (!(member instanceof Entries)) return this.enter(reached, node, NO_KEY, member, depth);
    if (step.isKeyedByLeaf) {
      const key = leaf.type.hasSpellings
        ? findEntryKey(member, node, [value])
        : (this.key ??= entryKey(node, [value]));
      this.enter(reached, node, key, member.get(key), depth);
    } else if (member.size <= SHORT_LIST) {
      member.forEach((key, entry) => this.enter(reached, node, key, entry, depth));
    } else {
      for (const key of keysFiledUnder(member, step.indexer, leaf.type.comparable(value))) {
        this.enter(reached, node, key, member.get(key), depth);
      }
    }
  }

  private enter(
    parent: Reached | undefined,
    node: DataNode,
    key: string,
    instance: Instance | undefined,
    depth: number,
  ): void {
    if (instance === undefined) return;
    this.inside({ parent, node, key, instance, cursor: undefined }, instance, depth + 1);
  }

  private cursorOn(reached: Reached | undefined): Cursor {
    if (!reached) return this.scope;
    const { parent, node, key, instance } = reached;
    return (reached.cursor ??= new Cursor(
      this.scope.view,
      this.cursorOn(parent),
      node,
      key,
      instance,
      'stored',
    ));
  }
}
