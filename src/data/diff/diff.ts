import { required } from '../../common/errors.js';
import { isPauseDue, type Work } from '../../common/work.js';
import {
  childrenOf,
  type DataNode,
  isNonPresence,
  isSequence,
  type SchemaNode,
  type SequenceNode,
} from '../../yang/nodes.js';
import type { Branch, Entries, Instance } from '../tree/instance.js';
import { asBranch, entriesOf, instanceOf, keyValues, NO_KEY } from '../tree/tree.js';

/** The key values of the entry that another comes right after; null for the first place. */
export type Anchor = readonly string[] | null;

/**
 * How one node differs. It was created if it has no `before`, and deleted if it has no `after`. A branch
 * with both differs in its `children`, and only its keys may be read. A non-presence container always has both.
 */
export interface NodeDiff {
  readonly schema: DataNode;
  readonly key: string;
  readonly before: Instance | undefined;
  readonly after: Instance | undefined;
  readonly children: Diff;
  /** In a user-ordered list: where a created, deleted or moved entry was and is. */
  readonly position?: { readonly before?: Anchor; readonly after?: Anchor } | undefined;
}

export type Diff = readonly NodeDiff[];

export const NO_DIFF: Diff = [];

/** The difference of two trees. Shared subtrees are skipped, so the time depends on the size of the change. */
export function* diffTrees(schema: SchemaNode, before: Branch, after: Branch): Work<Diff> {
  if (before === after) return NO_DIFF;
  const diff: NodeDiff[] = [];
  for (const child of childrenOf(schema)) {
    if (before[child.slot] === after[child.slot]) continue;
    if (isSequence(child)) {
      yield* diffEntries(child, entriesOf(before, child), entriesOf(after, child), diff);
    } else {
      const changed = yield* diffNode(
        child,
        NO_KEY,
        instanceOf(before, child, NO_KEY),
        instanceOf(after, child, NO_KEY),
      );
      if (changed) diff.push(changed);
    }
  }
  return diff;
}

function* diffNode(
  schema: DataNode,
  key: string,
  before?: Instance,
  after?: Instance,
): Work<NodeDiff | undefined> {
  if (isNonPresence(schema)) [before, after] = [asBranch(before), asBranch(after)];
  if (typeof before !== 'object' || typeof after !== 'object') {
    return { schema, key, before, after, children: NO_DIFF };
  }
  const children = yield* diffTrees(schema, before, after);
  return children.length > 0 ? { schema, key, before, after, children } : undefined;
}

function* diffEntries(schema: SequenceNode, before: Entries, after: Entries, diff: NodeDiff[]): Work<void> {
  const moved = new Set(after.order && before.order && after.order.movedSince(before.order));
  const anchorIn = (entries: Entries, key: string): Anchor | undefined => {
    if (entries.get(key) === undefined) return undefined;
    const previous = entries.order?.previous(key);
    return previous === undefined ? null : keyValues(schema, required(entries.get(previous), 'an anchor'));
  };
  const positioned = (node: NodeDiff): NodeDiff => ({
    ...node,
    position: { before: anchorIn(before, node.key), after: anchorIn(after, node.key) },
  });
  for (const [key, old, entry] of after.differencesFrom(before)) {
    if (isPauseDue()) yield;
    const node = yield* diffNode(schema, key, old, entry);
    if (!node) continue;
    const isPlaced = after.order && (old === undefined || entry === undefined || moved.delete(key));
    diff.push(isPlaced ? positioned(node) : node);
  }
  for (const key of moved) {
    diff.push(positioned({ schema, key, before: before.get(key), after: after.get(key), children: NO_DIFF }));
  }
}

export function invert(diff: Diff): Diff {
  return diff.map(({ schema, key, before, after, children, position }) => ({
    schema,
    key,
    before: after,
    after: before,
    children: invert(children),
    position: position && { before: position.after, after: position.before },
  }));
}

export function kindOf({ before, after }: NodeDiff): 'create' | 'delete' | 'replace' | 'keep' {
  if (before === undefined) return 'create';
  if (after === undefined) return 'delete';
  return typeof after === 'string' && before !== after ? 'replace' : 'keep';
}

/** The node as it is, or as it was if it has been deleted. */
export function subjectOf({ before, after }: NodeDiff): Instance {
  return required(after ?? before, 'the subject of a difference');
}
