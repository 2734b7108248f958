import { pastLimit } from '../common/limits.js';
import { quote } from '../common/wording.js';
import { atOnce, isPauseDue, type Work } from '../common/work.js';
import { type Diff, invert } from '../data/diff/diff.js';
import { RpcError } from '../data/rpc-error.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import { applyStoredDiff, SchemaMismatch } from '../store/decode-diff.js';
import type { Change, Excerpt, Journal } from '../store/journal.js';
import type { Running } from './datastores/running.js';

/** Reads the past of running. */
export class History {
  constructor(
    private readonly journal: Journal,
    private readonly running: Running,
  ) {}

  /** Newest first. */
  changes(range: { after?: number; limit?: number }): Change[] {
    return this.journal.changes(range);
  }

  /** After change 1, which is always kept. */
  get oldest(): number {
    return this.journal.oldestKept();
  }

  /** A change by its number or its transaction id. */
  find(reference: string): Change {
    const change = this.journal.find(/^\d{1,15}$/.test(reference) ? Number(reference) : reference);
    if (change) return change;
    const { oldest } = this;
    const known = `the history has the numbers ${oldest > 2 ? `1, and ${oldest}` : 1} to ${this.running.head.number}`;
    throw new RpcError('invalid-value', `there is no change ${quote(reference)}; ${known}`);
  }

  diffOf(number: number): Diff {
    const diff = this.fitting(number, () => this.journal.diffOf(number));
    // Only the first can be empty. A rollback that waits its turn may find that another is gone.
    if (diff.length > 0 || number <= 1) return diff;
    throw new RpcError(
      'operation-failed',
      `change ${number} is no longer kept; ${pastLimit('history', 'the history holds %s changes')}`,
    );
  }

  excerptOf(number: number): Excerpt {
    return this.fitting(number, () => this.journal.excerptOf(number));
  }

  /** The configuration right after a change. Going back from running shares what has not changed since. */
  *treeAt(number: number): Work<Branch> {
    if (number <= 1) {
      return number === 1 ? this.fitting(1, () => applyStoredDiff(EMPTY, this.diffOf(1))) : EMPTY;
    }
    let { tree } = this.running;
    for (let later = this.running.head.number; later > number; later--) {
      tree = this.fitting(later, () => applyStoredDiff(tree, invert(this.diffOf(later))));
      if (isPauseDue()) yield;
    }
    return tree;
  }

  /** What startup holds, which is stored against the version of running after change `number`. */
  startupAt(number: number): Branch {
    return this.fitting(number, () =>
      applyStoredDiff(atOnce(this.treeAt(number)), this.journal.startupDiff()),
    );
  }

  private fitting<T>(number: number, read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof SchemaMismatch)) throw error;
      throw new RpcError(
        'operation-failed',
        `change ${number} was made with other modules: ${error.message}`,
      );
    }
  }
}
