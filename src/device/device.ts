import { EventEmitter } from 'node:events';
import type { Log } from '../common/log.js';
import { atOnce, briefly, type Work } from '../common/work.js';
import { WorkQueue } from '../common/work-queue.js';
import { RpcError } from '../data/rpc-error.js';
import type { Branch } from '../data/tree.js';
import type { Journal, StoredDevice } from '../store/journal.js';
import type { Schema } from '../yang/schema.js';
import type { Announcements } from './announcements.js';
import { type Author, describeAuthor, SYSTEM } from './author.js';
import type { Behaviour, DeviceEvent } from './behaviour.js';
import { Committer } from './committer.js';
import { Controllers } from './controllers.js';
import type { Datastore, DatastoreName } from './datastore.js';
import { Drift, RANDOM_EVENT } from './drift.js';
import { Faults } from './faults.js';
import { History } from './history.js';
import { type EventOutcome, Injector } from './injector.js';
import { Locks } from './locks.js';
import { PendingChanges } from './pending-changes.js';
import { Product } from './product.js';
import type { Replies } from './replies.js';
import { type Committed, Running } from './running.js';
import { Startup } from './startup.js';
import type { TransactionMode, TransactionModeName } from './transaction-modes.js';
import { Transactions } from './transactions.js';

/** What kind of device it is. Any number of devices can share one. */
export interface DeviceModel {
  readonly schema: Schema;
  readonly mode: TransactionMode;
  readonly modeName: TransactionModeName;
  readonly behaviour: Behaviour;
  /** Whether the behaviour's own writes follow NETCONF's too. */
  readonly autoConfig: boolean;
  /** State data, to be shown wherever running has a place for it. */
  readonly operational: Branch;
  readonly replies: Replies;
}

export interface DeviceParts extends DeviceModel {
  readonly name: string;
  readonly journal: Journal;
  readonly log: Log;
}

interface RolledBack {
  readonly number: number;
  readonly committed: Committed | undefined;
}

/** One simulated device: its datastores, and the operations that concern more than one of them. */
export class Device {
  readonly name: string;
  readonly schema: Schema;
  readonly model: DeviceModel;
  readonly announcements = new EventEmitter<Announcements>();
  /** Whatever changes the device waits its turn here, since a large commit pauses for other devices. */
  readonly queue = new WorkQueue();
  readonly locks = new Locks();
  readonly running: Running;
  readonly candidate: PendingChanges;
  readonly committer: Committer;
  readonly transactions: Transactions;
  readonly history: History;
  readonly controllers: Controllers;
  readonly product: Product;
  readonly injector = new Injector();
  readonly faults = new Faults(this.locks, this.injector);
  readonly drift: Drift;
  private readonly journal: Journal;
  private readonly startup: Startup | undefined;

  constructor(parts: DeviceParts, stored: StoredDevice) {
    const { name, schema, journal, log } = parts;
    const { locks, announcements, queue } = this;
    this.name = name;
    this.schema = schema;
    this.model = parts;
    this.journal = journal;
    const product = (this.product = new Product(parts, journal, log));
    const running = (this.running = new Running(schema, journal, locks, product, stored));
    this.candidate = new PendingChanges(schema, running, (author) =>
      locks.checkWritable(['candidate'], author),
    );
    this.committer = new Committer(running, this.candidate, locks, queue, log, (...event) =>
      announcements.emit('confirmed-commit', ...event),
    );
    this.transactions = new Transactions(schema, running, locks);
    this.history = new History(journal, running);
    this.controllers = new Controllers(schema, running, this.history);
    this.drift = new Drift(product, running, queue, log);
    for (const event of parts.behaviour.events) {
      this.injector.add(event, (parameters, by) => queue.run(this.happen(event, parameters, by)));
    }
    this.injector.add(RANDOM_EVENT, (parameters, by) => queue.run(this.drift.run(parameters, by)));
    running.subscribe(({ change: { number, id, user, door, action }, author, diff }) => {
      log.info({ device: name, number, id, user, door, action }, 'running changed');
      announcements.emit('config-change', 'running', author, diff);
    });
    atOnce(this.boot(stored));
    if (parts.mode.startup) {
      const number = stored.startupNumber ?? running.head.number;
      const startup = (this.startup = new Startup(parts, running, locks, number, (...change) =>
        announcements.emit('config-change', 'startup', ...change),
      ));
      running.subscribe(() => queue.post(startup.keepUp()));
    }
  }

  /** A device with no past, which starts with a valid configuration. */
  static create(parts: DeviceParts, tree: Branch): Device {
    const head = Running.initialize(parts.journal, tree);
    return new Device(parts, { tree, head, revertNumber: null, startupNumber: null });
  }

  get datastoreNames(): DatastoreName[] {
    const { mode } = this.model;
    return ['running', ...(['candidate', 'startup'] as const).filter((name) => mode[name])];
  }

  /** Running, with the state data that has a place in it. */
  get operational(): Branch {
    return this.product.withState(this.running.tree);
  }

  /** One of `datastoreNames`, as a session sees it. */
  datastore(name: DatastoreName, author: Author): Datastore {
    if (name === 'candidate') return this.candidate;
    return (name === 'startup' ? this.startup : this.transactions.of(author)) ?? this.running;
  }

  /** RFC 6241 section 7.5. */
  lock(name: DatastoreName, author: Author): void {
    this.locks.checkFree(name, author);
    const editor = name === 'candidate' ? this.candidate.modifiedBy : undefined;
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
    for (const name of this.datastoreNames) if (this.locks.isHeldBy(name, author)) this.unlock(name, author);
    this.transactions.end(author);
    yield* this.committer.endSession(author);
  }

  /** What a standby would not have. The sessions have ended already. */
  failOver(): Promise<void> {
    return this.queue.run(this.failingOver());
  }

  private *failingOver(): Work<void> {
    this.faults.clear(({ effect }) => effect.kind === 'hold-lock');
    yield* this.committer.failOver();
    this.candidate.clear();
  }

  /**
   * Makes running what it was after an earlier change. That is a change too, with an id of its own. `choose` runs
   * in its turn, since the latest change may be another by then.
   */
  rollBack(choose: () => number, author: Author): Promise<RolledBack> {
    return this.queue.run(this.rollingBack(choose, author));
  }

  private *rollingBack(choose: () => number, author: Author): Work<RolledBack> {
    const number = choose();
    const edit = (): Work<Branch> => this.history.rebuilding(number);
    return {
      number,
      committed: yield* this.running.commit({
        author,
        action: `rollback to ${number}`,
        edit,
        restores: true,
      }),
    };
  }

  /** To the first configuration, unless a valid `tree` is given. */
  reset(author: Author, tree?: Branch): Promise<Committed | undefined> {
    return this.queue.run(this.resetting(author, tree));
  }

  private *resetting(author: Author, tree: Branch | undefined): Work<Committed | undefined> {
    this.locks.checkWritable(['startup'], author);
    const committed = yield* this.running.commit({
      author,
      action: 'reset',
      edit: () => (tree ? briefly(() => tree) : this.history.rebuilding(1)),
      restores: true,
    });
    this.drift.stop();
    this.product.changeFacts(Object.fromEntries([...this.product.facts].map((fact) => [fact, false])));
    this.candidate.clear();
    if (this.startup) yield* this.startup.replace(author, 'reset', this.running.tree);
    return committed;
  }

  /** Settles once the work that is under way is done. Nothing runs after that, since the database is about to close. */
  stop(): Promise<void> {
    return this.queue.close(
      briefly(() => {
        this.committer.stop();
        this.drift.stop();
      }),
      new RpcError('resource-denied', `${this.name} is shutting down`),
    );
  }

  private *happen(
    event: DeviceEvent,
    parameters: ReadonlyMap<string, string>,
    by: Author,
  ): Work<EventOutcome> {
    const { product, running } = this;
    const plan = event.plan(product.situationOf(running.tree), parameters);
    const who = { author: { ...by, ...event.author }, action: event.name };
    return { summary: plan.summary, committed: yield* product.carryOut(plan, running, who) };
  }

  /** RFC 6241 sections 8.4.1 and 8.7.1. Outside the startup mode, running itself is what lasts. */
  private *boot({ revertNumber, startupNumber }: StoredDevice): Work<void> {
    const { running, history, journal } = this;
    if (revertNumber !== null) {
      yield* running.commit({
        author: SYSTEM,
        action: 'restart unconfirmed',
        edit: () => history.rebuilding(revertNumber),
        restores: true,
        revertNumber: null,
      });
    }
    if (!this.model.mode.startup) {
      if (startupNumber !== null) yield* journal.saveStartup(null);
    } else if (startupNumber === null) {
      yield* journal.saveStartup(running.head.number);
    } else {
      const edit = (): Work<Branch> => briefly(() => history.startupAt(startupNumber));
      yield* running.commit({ author: SYSTEM, action: 'restart from startup', edit, restores: true });
    }
  }
}
