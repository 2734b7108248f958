import { pastLimit } from '../common/limits.js';
import { quote } from '../common/wording.js';
import { atOnce, briefly, isPauseDue, type Work } from '../common/work.js';
import { type Diff, invert } from '../data/diff/diff.js';
import { RpcError } from '../data/rpc-error.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import { applyStoredDiff, SchemaMismatch } from '../store/decode-diff.js';
import type { Change, Excerpt, Journal } from '../store/journal.js';
import type { Running } from './datastores/running.js';

/** Reads the stored changes of running, and rebuilds its earlier versions. */
export class History {
  constructor(
    private readonly journal: Journal,
    private readonly running: Running,
  ) {}

  /** Newest first. */
  changes(range: { after?: number; limit?: number }): Change[] {
    return this.journal.changes(range);
  }

  /** The number of the oldest change that is still kept, not counting change 1, which is never dropped. */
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

  /** Run it in the device's queue, or the change could be dropped while it is read. */
  *diffOf(number: number): Work<Diff> {
    const diff = yield* withCurrentModules(number, this.journal.diffOf(number));
    // Only change 1 can have an empty diff. Any other has been dropped, perhaps while a rollback was queued.
    if (diff.length > 0 || number <= 1) return diff;
    throw new RpcError(
      'operation-failed',
      `change ${number} is no longer kept; ${pastLimit('history', 'the history holds %s changes')}`,
    );
  }

  excerptOf(number: number): Excerpt {
    return atOnce(
      withCurrentModules(
        number,
        briefly(() => this.journal.excerptOf(number)),
      ),
    );
  }

  /**
   * The configuration right after a change. It is made by undoing the later changes, so it shares all
   * unchanged subtrees with running.
   */
  *treeAt(number: number): Work<Branch> {
    if (number <= 1) {
      return number === 1
        ? yield* withCurrentModules(1, applyStoredDiff(EMPTY, yield* this.diffOf(1)))
        : EMPTY;
    }
    let { tree } = this.running;
    for (let later = this.running.head.number; later > number; later--) {
      tree = yield* withCurrentModules(later, applyStoredDiff(tree, invert(yield* this.diffOf(later))));
      if (isPauseDue()) yield;
    }
    return tree;
  }
}

function* withCurrentModules<T>(number: number, read: Work<T>): Work<T> {
  try {
    return yield* read;
  } catch (error) {
    if (!(error instanceof SchemaMismatch)) throw error;
    throw new RpcError('operation-failed', `change ${number} was made with other modules: ${error.message}`);
  }
}
