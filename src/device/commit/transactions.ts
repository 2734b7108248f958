import { briefly, type Work } from '../../common/work.js';
import { RpcError } from '../../data/rpc-error.js';
import type { Branch } from '../../data/tree/instance.js';
import type { Schema } from '../../yang/schema.js';
import type { Author } from '../author.js';
import { PendingChanges } from '../datastores/pending-changes.js';
import type { Running } from '../datastores/running.js';
import type { Locks } from '../locks.js';
import type { Validated } from './pipeline.js';

/** Tail-f's two-phase transactions on running, at most one for each session. */
export class Transactions {
  private readonly bySession = new Map<number | undefined, PendingChanges>();

  /** Of the one transaction that is prepared. */
  private prepared: Validated | undefined;

  constructor(
    private readonly schema: Schema,
    private readonly running: Running,
    private readonly locks: Locks,
  ) {}

  /** The session's open transaction, which it reads and edits instead of running. */
  of({ sessionId }: Author): PendingChanges | undefined {
    return this.bySession.get(sessionId);
  }

  start(author: Author): void {
    if (this.of(author)) throw badState('this session has a transaction already');
    const checkWritable = (): void => {
      if (this.isPrepared(author)) throw badState('the transaction is prepared; commit or abort it');
      this.running.checkWritable(author);
    };
    this.bySession.set(author.sessionId, new PendingChanges(this.schema, this.running, checkWritable));
  }

  /** What running would become with the session's transaction. It throws if that could not be prepared. */
  *validate(author: Author): Work<Validated> {
    const changes = this.require(author);
    if (this.isPrepared(author)) throw badState('the transaction is prepared already');
    this.running.checkWritable(author);
    const valid = yield* this.running.validate(changes.result(), author);
    this.locks.partial.checkChange(valid.diff, author);
    return valid;
  }

  /** The commit must not fail after this, so from here on nobody else may change or lock running. */
  *prepare(author: Author): Work<void> {
    this.prepared = yield* this.validate(author);
    this.require(author).addMetadata(author);
    this.locks.take('prepared-transaction', author);
  }

  *commit(author: Author): Work<void> {
    const changes = this.require(author);
    const { prepared } = this;
    if (!prepared || !this.isPrepared(author)) {
      throw badState('the transaction is not prepared; send prepare-transaction first');
    }
    const edit = (): Work<Branch> => briefly(() => prepared.tree);
    yield* this.running.commit({
      author: changes.withMetadata(author),
      action: 'commit-transaction',
      edit,
      prepared,
    });
    this.end(author);
  }

  abort(author: Author): void {
    this.require(author);
    this.end(author);
  }

  end(author: Author): void {
    this.of(author)?.close();
    this.bySession.delete(author.sessionId);
    if (!this.isPrepared(author)) return;
    this.prepared = undefined;
    this.locks.release('prepared-transaction');
  }

  private isPrepared(author: Author): boolean {
    return this.locks.isHeldBy('prepared-transaction', author);
  }

  private require(author: Author): PendingChanges {
    const changes = this.of(author);
    if (changes) return changes;
    throw badState('this session has no transaction; send start-transaction first');
  }
}

function badState(message: string): RpcError {
  return new RpcError('operation-failed', message, { type: 'protocol', appTag: 'bad-state' });
}
