import { isPauseDue, type Work } from '../../common/work.js';
import { BranchDraft } from '../../data/tree/branch-draft.js';
import {
  type Branch,
  Entries,
  type EntriesDraft,
  type Instance,
  type Member,
} from '../../data/tree/instance.js';
import { asBranch, keyValues } from '../../data/tree/tree.js';
import { childrenOf, type DataNode, isNonPresence } from '../../yang/nodes.js';
import type { NodeAccess } from './node-access.js';

/** A version of some data, and what the user may read of it. */
export interface Pruned<Data> {
  readonly whole: Data;
  readonly readable: Data;
}

/**
 * A branch without the nodes that the user may not read. It shares with `whole` whatever is readable throughout,
 * and with an `earlier` result whatever has not changed since. So both this and a diff of two results take time by
 * the size of the change.
 */
export function* readableBranch(access: NodeAccess, whole: Branch, earlier?: Pruned<Branch>): Work<Branch> {
  if (whole === earlier?.whole) return earlier.readable;
  if (access.permitsThroughout('read')) return whole;
  const draft = new BranchDraft(whole);
  for (const node of childrenOf(access.node)) {
    const member = whole[node.slot];
    if (member === undefined) continue;
    const before = { whole: earlier?.whole[node.slot], readable: earlier?.readable[node.slot] };
    let readable = before.readable;
    if (member !== before.whole) {
      readable = yield* member instanceof Entries
        ? readableEntries(access, node, member, before)
        : readableInstance(access.child(node), member, before);
    }
    if (readable !== member) draft.setAll(node, readable);
  }
  return draft.finish();
}

function* readableInstance(
  access: NodeAccess,
  whole: Instance,
  earlier: Pruned<Member>,
): Work<Instance | undefined> {
  if (!access.isReadable) return undefined;
  if (typeof whole === 'string') return whole;
  const readable = yield* readableBranch(access, whole, {
    whole: asBranch(earlier.whole),
    readable: asBranch(earlier.readable),
  });
  return readable.length === 0 && isNonPresence(access.node) ? undefined : readable;
}

function* readableEntries(
  parent: NodeAccess,
  node: DataNode,
  whole: Entries,
  earlier: Pruned<Member>,
): Work<Entries | undefined> {
  if (!parent.tellsEntriesApart(node)) {
    const access = parent.child(node);
    if (!access.isReadable) return undefined;
    if (access.permitsThroughout('read')) return whole;
  }
  const [before, shown] = [earlier.whole, earlier.readable].map((member) =>
    member instanceof Entries ? member : undefined,
  );
  // A diff of the entries does not tell their order, so a user-ordered list is gone through whole.
  const updates = before && !whole.order;
  const base = updates && shown !== before ? (shown ?? Entries.empty(false)) : whole;
  const entries = updates
    ? whole.differencesFrom(before).map(([key, , entry]) => [key, entry] as const)
    : whole.pairs();
  let draft: EntriesDraft | undefined;
  for (const [key, entry] of entries) {
    if (isPauseDue()) yield;
    const readable =
      entry === undefined
        ? undefined
        : yield* readableInstance(parent.child(node, keyValues(node, entry)), entry, {
            whole: before?.get(key),
            readable: shown?.get(key),
          });
    if (readable === base.get(key)) continue;
    draft ??= base.edit();
    if (readable === undefined) draft.delete(key);
    else draft.set(key, readable);
  }
  if (draft) return draft.finish();
  return base.size > 0 ? base : undefined;
}

/** Whether `readableBranch` has left nothing out. Unlike a diff, it stops at the first node that is missing. */
export function isComplete({ whole, readable }: Pruned<Member>): boolean {
  if (whole === readable) return true;
  if (whole instanceof Entries) {
    return (
      readable instanceof Entries &&
      readable.size === whole.size &&
      readable.differencesFrom(whole).every(([, all, part]) => isComplete({ whole: all, readable: part }))
    );
  }
  return (
    typeof whole === 'object' &&
    readable !== undefined &&
    whole.every((member, slot) => isComplete({ whole: member, readable: asBranch(readable)[slot] }))
  );
}
