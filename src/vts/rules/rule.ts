import type { Work } from '../../common/work.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { DataNode } from '../../yang/nodes.js';
import { type BeforeAfter, eachAt, eachChanged, eachFormer } from '../by-name.js';

/** The nodes to check, given a site that has changed. They come in batches, so that the work can pause. */
export type NodeSelector = (site: BeforeAfter) => Iterable<readonly Cursor[]>;

/**
 * A rule of VTS that its YANG does not state. It is checked on the final state of a transaction, and only
 * where that transaction can have broken it.
 */
export interface Rule {
  /** The error-app-tag. */
  readonly name: string;
  /** For a rule that came after the first release, whose configuration files must still start. */
  readonly exemptsFiles?: true;
  /** Builds the indexes that `nodesToCheck` needs. This can pause, and a search cannot. */
  readonly prepare?: (site: BeforeAfter) => Work<void>;
  readonly nodesToCheck: readonly NodeSelector[];
  /** The error message if the node breaks the rule, and otherwise undefined. It is a task of `withDeferrals`. */
  violation(node: Cursor, site: BeforeAfter): string | undefined;
}

/** Selects the nodes to check for each change at a path: by default the changed node, if it still exists. */
export function onChangeOf(
  path: string | DataNode,
  pick: (change: BeforeAfter, site: BeforeAfter) => readonly Cursor[] = ({ after }) => (after ? [after] : []),
): NodeSelector {
  return function* (site) {
    for (const change of eachChanged(site, path)) yield pick(change, site);
  };
}

/** Selects all the nodes at a path, changed or not. */
export function everyAt(path: string): NodeSelector {
  return function* ({ after }) {
    for (const node of eachAt(after, path)) yield [node];
  };
}

/** Like `onChangeOf`, for a rule that only the change or deletion of an existing node can break. */
export function onChangeOfFormer(
  path: string,
  pick: (before: Cursor, after: Cursor | undefined, site: BeforeAfter) => readonly Cursor[],
): NodeSelector {
  return function* (site) {
    for (const { before, after } of eachFormer(site, path)) yield before ? pick(before, after, site) : [];
  };
}

/** Selects the nodes to check for each node at a path that has been deleted. */
export function onDeletionOf(
  path: string,
  pick: (deleted: Cursor, site: BeforeAfter) => readonly Cursor[],
): NodeSelector {
  return onChangeOfFormer(path, (before, after, site) => (after ? [] : pick(before, site)));
}
