import { EventEmitter } from 'node:events';
import type { Log } from '../common/log.js';
import { WorkQueue } from '../common/work-queue.js';
import { atOnce, briefly, type Work } from '../common/work.js';
import { RpcError } from '../data/rpc-error.js';
import type { Branch } from '../data/tree/instance.js';
import type { Journal, StoredDevice } from '../store/journal.js';
import type { Schema } from '../yang/schema.js';
import { AccessControl, type ControlledUsers } from './access/access-control.js';
import type { Announcements } from './announcements.js';
import { type Author, describeAuthor, SYSTEM } from './author.js';
import { BehaviourRunner } from './behaviour/runner.js';
import { ConfirmedCommit } from './commit/confirmed-commit.js';
import { Transactions } from './commit/transactions.js';
import { describeKeptErrors, identityOfError } from './datastores/check-stored.js';
import type { DatastoreName } from './datastores/datastore.js';
import { PendingChanges } from './datastores/pending-changes.js';
import { DatastoreRegistry } from './datastores/registry.js';
import { type Committed, Running, type Transaction } from './datastores/running.js';
import { Startup } from './datastores/startup.js';
import { History } from './history.js';
import { Locks } from './locks.js';
import type { DeviceModel } from './model.js';
import { OperFlags } from './oper-flags.js';
import { Reader } from './reader.js';

export interface DeviceParts extends DeviceModel {
  readonly name: string;
  readonly journal: Journal;
  readonly log: Log;
  /** Those whom `nacm` applies to. */
  readonly users?: ControlledUsers | undefined;
}

/** A device as RFC 6241 describes it: its datastores, their locks, and the operations that span several of them. */
export class Device {
  readonly name: string;
  readonly schema: Schema;
  readonly model: DeviceModel;
  readonly announcements = new EventEmitter<Announcements>();
  /**
   * Every write goes through this queue. A large commit pauses to let other devices run, and no other write
   * may start meanwhile.
   */
  readonly queue = new WorkQueue();
  readonly locks = new Locks();
  readonly running: Running;
  readonly candidate: PendingChanges;
  readonly confirmedCommit: ConfirmedCommit;
  readonly transactions: Transactions;
  readonly history: History;
  readonly behaviour: BehaviourRunner;
  readonly datastores = new DatastoreRegistry();
  /** Undefined without `--nacm`. */
  readonly access: AccessControl | undefined;
  private readonly journal: Journal;
  private readonly startup: Startup | undefined;

  /** `errors` are what `checkStored` has found in `stored`. */
  constructor(parts: DeviceParts, stored: StoredDevice, errors: readonly RpcError[] = []) {
    const { name, schema, journal, log } = parts;
    const { locks, announcements, queue } = this;
    this.name = name;
    this.schema = schema;
    this.model = parts;
    this.journal = journal;
    const behaviour = (this.behaviour = new BehaviourRunner(parts, log));
    const state = { tree: stored.tree, head: stored.head, operFlags: OperFlags.of(stored.operFlags) };
    const running = (this.running = new Running(schema, journal, locks, behaviour, state));
    if (parts.nacm) {
      this.access = new AccessControl(schema, running, this.datastores, parts.users ?? new Map());
    }
    this.candidate = new PendingChanges(schema, running, (author) =>
      locks.checkWritable(['candidate'], author),
    );
    this.confirmedCommit = new ConfirmedCommit(running, this.candidate, locks, queue, log, (...event) =>
      announcements.emit('confirmed-commit', ...event),
    );
    this.transactions = new Transactions(schema, running, locks);
    this.history = new History(journal, running);
    this.datastores.add('running', (author) => this.transactions.of(author) ?? running);
    if (parts.mode.candidate) this.datastores.add('candidate', () => this.candidate);

    running.subscribe(({ change: { number, id, user, source, action }, author, diff }) => {
      log.info({ device: name, number, id, user, source, action }, 'running changed');
      announcements.emit('config-change', 'running', author, diff);
    });
    const boot = (): void => atOnce(this.boot(stored));
    if (stored.modules === 'same') boot();
    else journal.adoptModules(stored, errors.map(identityOfError), boot);
    if (errors.length > 0) log.warn({ device: name }, describeKeptErrors(errors));
    if (parts.mode.startup) {
      const number = (stored.modules === 'same' ? stored.startupNumber : null) ?? stored.head.number;
      const startup = (this.startup = new Startup(parts, running, locks, number, (...change) =>
        announcements.emit('config-change', 'startup', ...change),
      ));
      running.subscribe(() => queue.post(startup.rebaseIfOld()));
      this.datastores.add('startup', () => startup);
    }
  }

  /** Creates a device that has nothing stored yet. `tree` is its first configuration, and must be valid. */
  static create(parts: DeviceParts, tree: Branch): Device {
    const head = Running.initialize(parts.journal, tree);
    return new Device(parts, {
      tree,
      snapshot: tree,
      head,
      revertTo: undefined,
      startup: undefined,
      startupNumber: null,
      operFlags: [],
      modules: 'same',
      knownErrors: [],
    });
  }

  readerFor(user: Author): Reader {
    return new Reader(this, user);
  }

  /** RFC 6241 section 7.5. */
  *lock(name: DatastoreName, author: Author): Work<void> {
    this.locks.checkFree(name, author);
    const editor = name === 'candidate' ? yield* this.candidate.modifiedBy() : undefined;
    if (editor) {
      const message = `the candidate has uncommitted changes by ${describeAuthor(editor)}; commit or discard them first`;
      throw new RpcError('lock-denied', message, { info: { 'session-id': '0' } });
    }
    this.locks.take(name, author);
  }

  /** RFC 6241 sections 7.6 and 8.3.5.2. */
  unlock(name: DatastoreName, author: Author): void {
    if (!this.locks.isHeldBy(name, author)) {
      const holder = this.locks.holderOf(name)?.author;
      const message = holder
        ? `is locked by ${describeAuthor(holder)}, not by this session`
        : 'is not locked';
      throw new RpcError('operation-failed', `${name} ${message}`, { type: 'protocol' });
    }
    this.locks.release(name);
    if (name === 'candidate') this.candidate.clear();
  }

  *endSession(author: Author): Work<void> {
    for (const name of this.datastores.names) {
      if (this.locks.isHeldBy(name, author)) this.unlock(name, author);
    }
    this.locks.partial.endSession(author);
    this.transactions.end(author);
    yield* this.confirmedCommit.endSession(author);
  }

  /**
   * The standby has only running, so the candidate and any unconfirmed commit are lost. The caller has
   * already ended the sessions.
   */
  *failOver(): Work<void> {
    yield* this.confirmedCommit.failOver();
    this.candidate.clear();
  }

  /** Makes running what it was after change `number`. That is a change too, with an id of its own. */
  rollBack(number: number, author: Author): Work<Committed | undefined> {
    const { history } = this;
    const permissions = this.access?.of(author);
    function* edit(before: Branch): Work<Branch> {
      const tree = yield* history.treeAt(number);
      if (permissions) yield* permissions.checkChange(before, tree);
      return tree;
    }
    return this.running.commit({
      author,
      action: `rollback to ${number}`,
      edit,
      restores: this.restoring(number),
    });
  }

  /** Takes every datastore back to the first configuration, or to a `tree` that the caller has checked. */
  *reset(author: Author, tree?: Branch): Work<Committed | undefined> {
    this.locks.checkWritable(['startup'], author);
    const committed = yield* this.running.commit({
      author,
      action: 'reset',
      edit: () => (tree ? briefly(() => tree) : this.history.treeAt(1)),
      restores: tree ? 'accepted' : this.restoring(1),
      clearsOperFlags: true,
    });
    this.candidate.clear();
    if (this.startup) yield* this.startup.replace(author, 'reset', this.running.tree);
    return committed;
  }

  /** Settles once the work that is under way is done. Later work is refused, since the database is about to close. */
  stop(): Promise<void> {
    return this.queue.close(
      briefly(() => this.confirmedCommit.stop()),
      new RpcError('resource-denied', `${this.name} is shutting down`),
    );
  }

  /**
   * Reverts an unconfirmed commit (RFC 6241 section 8.4.1), and loads running from startup (section 8.7.1).
   * On a device without startup, running itself survives a restart.
   */
  private *boot({ revertTo, startup }: StoredDevice): Work<void> {
    const { running, journal } = this;
    const restore = (action: string, tree: Branch): Transaction => ({
      author: SYSTEM,
      action,
      edit: () => briefly(() => tree),
      restores: 'accepted',
    });
    if (revertTo) yield* running.commit({ ...restore('restart unconfirmed', revertTo), revertNumber: null });
    if (!this.model.mode.startup) {
      if (startup) yield* journal.saveStartup(null);
    } else if (startup) yield* running.commit(restore('restart from startup', startup));
    else yield* journal.saveStartup(running.head.number);
  }

  private restoring(number: number): 'accepted' | 'unchecked' {
    return this.journal.isAccepted(number) ? 'accepted' : 'unchecked';
  }
}
