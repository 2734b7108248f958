import type { Work } from '../../common/work.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { DataNode } from '../../yang/nodes.js';
import { eachChanged, type Pair, present } from '../by-name.js';

/** The nodes to check, given a site that has changed. They come in batches, so that the work can pause. */
export type Suspects = (site: Pair) => Iterable<readonly Cursor[]>;

/**
 * A rule of VTS that its YANG does not state. It is checked on the final state of a transaction, and only
 * where that transaction can have broken it.
 */
export interface Rule {
  /** The error-app-tag. */
  readonly name: string;
  /** Builds what `fault` would otherwise build without a pause. */
  readonly prepare?: (site: Pair) => Work<void>;
  readonly suspects: readonly Suspects[];
  /** What is wrong with one, if anything. */
  violation(suspect: Cursor, site: Pair): string | undefined;
}

/** What each change at a path puts under suspicion: by default the changed node, if it still exists. */
export function onChangeOf(
  path: string | DataNode,
  pick: (change: Pair, site: Pair) => readonly Cursor[] = (change) => present([change]),
): Suspects {
  return function* (site) {
    for (const change of eachChanged(site, path)) yield pick(change, site);
  };
}
