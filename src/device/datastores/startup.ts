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

/** Storing it anew costs its whole difference from running, which is too much for every commit. */
const LEAST_AGE = 100;

/** The startup datastore (RFC 6241 section 8.7). It is stored as its difference from a version of running. */
export class Startup implements Datastore {
  private saved: Branch;

  /** Running has just been loaded from it. */
  constructor(
    private readonly parts: { readonly schema: Schema; readonly journal: Journal; readonly log: Log },
    private readonly running: Running,
    private readonly locks: Locks,
    /** The change that it is stored against. */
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

  *replace(author: Author, _action: string, tree: Branch): Work<void> {
    this.locks.checkWritable(['startup'], author);
    const { schema } = this.parts;
    const valid = yield* this.running.validateRestored(tree);
    yield* this.store(valid.diff);
    const diff = yield* diffTrees(schema.root, this.saved, tree);
    this.saved = tree;
    if (diff.length > 0) this.onChange(author, diff);
  }

  /** No diff after the change that it is stored against can be dropped, so it moves up as the history does. */
  *keepUp(): Work<void> {
    const { parts, running } = this;
    if (running.head.number - this.number < Math.max(limits.history, LEAST_AGE)) return;
    try {
      yield* this.store(yield* diffTrees(parts.schema.root, running.tree, this.saved));
    } catch (error) {
      parts.log.warn({ cause: causeOf(error) }, 'cannot store startup anew, so old changes are kept');
    }
  }

  private *store(fromRunning: Diff): Work<void> {
    const { number } = this.running.head;
    yield* this.parts.journal.saveStartup(number, fromRunning);
    this.number = number;
  }
}
