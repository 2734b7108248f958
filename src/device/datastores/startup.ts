import { causeOf } from '../../common/errors.js';
import { limits } from '../../common/limits.js';
import type { Log } from '../../common/log.js';
import type { Work } from '../../common/work.js';
import { type Diff, diffTrees } from '../../data/diff/diff.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree/instance.js';
import type { Journal } from '../../store/journal.js';
import type { Schema } from '../../yang/schema.js';
import type { Author } from '../author.js';
import type { Locks } from '../locks.js';
import type { Datastore } from './datastore.js';
import type { Running } from './running.js';

/** The least number of commits between two rewrites of the stored diff, which is too slow to do on each commit. */
const MIN_COMMITS_BETWEEN_REBASES = 100;

/** The startup datastore (RFC 6241 section 8.7). It is stored as its difference from a version of running. */
export class Startup implements Datastore {
  private saved: Branch;

  /** Call it right after running has been loaded from startup, while the two are equal. */
  constructor(
    private readonly parts: { readonly schema: Schema; readonly journal: Journal; readonly log: Log },
    private readonly running: Running,
    private readonly locks: Locks,
    /** The number of the change that the stored diff starts from. */
    private number: number,
    private readonly onChange: (author: Author, diff: Diff) => void,
  ) {
    this.saved = running.tree;
  }

  get tree(): Branch {
    return this.saved;
  }

  result(): Branch {
    return this.saved;
  }

  edit(): never {
    throw new RpcError(
      'invalid-value',
      'startup cannot be edited; edit running, and copy-config that to startup',
      {
        type: 'protocol',
        parameterPath: ['target'],
      },
    );
  }

  *replace(author: Author, _action: string, given: Branch): Work<void> {
    this.locks.checkWritable(['startup'], author);
    const { schema } = this.parts;
    const { tree, diff: fromRunning } = yield* this.running.validateSaved(given);
    yield* this.store(fromRunning);
    const diff = yield* diffTrees(schema.root, this.saved, tree);
    this.saved = tree;
    if (diff.length > 0) this.onChange(author, diff);
  }

  /**
   * Stores startup again, as a diff from the current running, once its base has become old. The history
   * cannot drop any change after that base, and would otherwise grow without limit.
   */
  *rebaseIfOld(): Work<void> {
    const { parts, running } = this;
    if (running.head.number - this.number < Math.max(limits.history, MIN_COMMITS_BETWEEN_REBASES)) return;
    try {
      yield* this.store(yield* diffTrees(parts.schema.root, running.tree, this.saved));
    } catch (error) {
      parts.log.warn(
        { cause: causeOf(error) },
        'cannot rewrite the stored startup, so old changes stay in the history',
      );
    }
  }

  private *store(fromRunning: Diff): Work<void> {
    const { number } = this.running.head;
    yield* this.parts.journal.saveStartup(number, fromRunning);
    this.number = number;
  }
}
