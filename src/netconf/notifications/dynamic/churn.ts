import { isPauseDue, type Work } from '../../../common/work.js';
import { formatResourcePath } from '../../../data/encoding/resource-path.js';
import type { PatchEdit } from '../../../data/encoding/write-patch.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import { entryKey } from '../../../data/tree/tree.js';
import type { InstancePath } from '../../../yang/instance-path.js';

const MOST_NODES = 10_000;

/**
 * The nodes that have changed during a dampening period. RFC 8641 section 3.3 wants them reported even if they
 * have changed back, which a comparison of its two ends would not show.
 */
export class Churn {
  /** Whether there were too many to keep. */
  isIncomplete = false;
  private readonly targets = new Map<string, InstancePath>();

  record(edits: readonly PatchEdit[]): void {
    if (this.targets.size + edits.length > MOST_NODES) this.isIncomplete = true;
    else for (const { target } of edits) this.targets.set(formatResourcePath(target), target);
  }

  /** Adds an edit for each node that `edits` do not cover. `root` is the selection as it is now. */
  *addedTo(edits: readonly PatchEdit[], root: Cursor): Work<PatchEdit[]> {
    const all = [...edits];
    if (this.targets.size === 0) return all;
    const reported = new Map<string, PatchEdit['operation']>();
    for (const { target, operation } of edits) {
      if (isPauseDue()) yield;
      reported.set(formatResourcePath(target), operation);
    }
    // A move says nothing about the content of its entry.
    const covers = (ancestor: string): boolean =>
      reported.has(ancestor) ? reported.get(ancestor) !== 'move' : this.targets.has(ancestor);
    for (const [name, target] of this.targets) {
      if (isPauseDue()) yield;
      const ancestors = target.map((_, depth) => formatResourcePath(target.slice(0, depth)));
      if (reported.has(name) || ancestors.some(covers)) continue;
      const value = target.reduce<Cursor | undefined>(
        (parent, { schema, keys }) => parent?.child(schema, entryKey(schema, keys)),
        root,
      );
      all.push({ operation: value ? 'replace' : 'delete', target, value });
    }
    return all;
  }
}
