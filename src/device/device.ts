import { EventEmitter } from 'node:events';
import type { Log } from '../common/log.js';
import { didYouMean, listing, quote } from '../common/wording.js';
import { editTree } from '../data/edit-tree.js';
import { overlayState } from '../data/overlay-state.js';
import { RpcError, throwIfAny } from '../data/rpc-error.js';
import type { Branch } from '../data/tree.js';
import type { Journal, StoredDevice } from '../store/journal.js';
import type { Schema } from '../yang/schema.js';
import type { Announcements } from './announcements.js';
import { type Author, describeAuthor, SYSTEM } from './author.js';
import type { Behaviour } from './behaviour.js';
import { Committer } from './committer.js';
import { Controllers } from './controllers.js';
import type { Datastore, DatastoreName } from './datastore.js';
import { History } from './history.js';
import { Locks } from './locks.js';
import { PendingChanges } from './pending-changes.js';
import type { Replies } from './replies.js';
import { type Committed, Running } from './running.js';
import { Startup } from './startup.js';
import type { TransactionMode } from './transaction-modes.js';
import { Transactions } from './transactions.js';

/** What kind of device it is. Any number of devices can share one. */
export interface DeviceModel {
  readonly schema: Schema;
  readonly mode: TransactionMode;
  readonly behaviour: Behaviour;
  /** State data, to be shown wherever running has a place for it. */
  readonly operational: Branch;
  readonly replies: Replies;
}

export interface DeviceParts extends DeviceModel {
  readonly name: string;
  readonly journal: Journal;
  readonly log: Log;
}

/** One simulated device: its datastores, and the operations that concern more than one of them. */
export class Device {
  readonly name: string;
  readonly schema: Schema;
  readonly model: DeviceModel;
  readonly announcements = new EventEmitter<Announcements>();
  readonly locks = new Locks();
  readonly running: Running;
  readonly candidate: PendingChanges;
  readonly committer: Committer;
  readonly transactions: Transactions;
  readonly history: History;
  readonly controllers: Controllers;
  private readonly journal: Journal;
  private readonly startup: Startup | undefined;
  private overlay: { readonly running: Branch; readonly tree: Branch } | undefined;

  constructor(parts: DeviceParts, stored: StoredDevice) {
    const { name, schema, journal, log } = parts;
    const { locks, announcements } = this;
    this.name = name;
    this.schema = schema;
    this.model = parts;
    this.journal = journal;
    const running = (this.running = new Running(schema, journal, locks, stored));
    this.candidate = new PendingChanges(schema, running, (author) =>
      locks.checkWritable(['candidate'], author),
    );
    this.committer = new Committer(running, this.candidate, locks, log, (...event) =>
      announcements.emit('confirmed-commit', ...event),
    );
    this.transactions = new Transactions(schema, running, locks);
    this.history = new History(journal, running);
    this.controllers = new Controllers(running, this.history);
    running.subscribe(({ change: { number, id, user, door, action }, author, diff }) => {
      log.info({ device: name, number, id, user, door, action }, 'running changed');
      announcements.emit('config-change', 'running', author, diff);
    });
    this.boot(stored);
    if (parts.mode.startup) {
      this.startup = new Startup(parts, running, locks, (...change) =>
        announcements.emit('config-change', 'startup', ...change),
      );
    }
  }

  /** A device with no past, which starts with a valid configuration. */
  static create(parts: DeviceParts, tree: Branch): Device {
    const head = Running.initialize(parts.schema, parts.journal, tree);
    return new Device(parts, { tree, head, revertNumber: null, startupNumber: null });
  }

  get datastoreNames(): DatastoreName[] {
    const { mode } = this.model;
    return ['running', ...(['candidate', 'startup'] as const).filter((name) => mode[name])];
  }

  /** Running, with the state data that has a place in it. */
  get operational(): Branch {
    const { tree: running } = this.running;
    if (this.overlay?.running !== running) {
      this.overlay = { running, tree: overlayState(this.schema.root, running, this.model.operational) };
    }
    return this.overlay.tree;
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

  endSession(author: Author): void {
    for (const name of this.datastoreNames) if (this.locks.isHeldBy(name, author)) this.unlock(name, author);
    this.transactions.end(author);
    this.committer.endSession(author);
  }

  inject(
    name: string,
    parameters: ReadonlyMap<string, string>,
    by: Author,
  ): { summary: string; committed: Committed | undefined } {
    const { events } = this.model.behaviour;
    const names = events.map((each) => each.name);
    const event = events[names.indexOf(name)] ?? unknown('event', name, names);
    const known = Object.keys(event.parameters);
    for (const given of parameters.keys()) {
      if (!known.includes(given)) unknown(`parameter of ${name}`, given, known);
    }
    let summary = '';
    const edit = (running: Branch): Branch => {
      const plan = event.plan({ schema: this.schema, running, parameters });
      const { tree, errors } = editTree(this.schema, running, plan.edits, 'merge');
      throwIfAny(errors);
      summary = plan.summary;
      return tree;
    };
    const committed = this.running.commit({ author: { ...by, door: event.door }, action: name, edit });
    return { summary, committed };
  }

  /** Makes running what it was after an earlier change. That is a change too, with an id of its own. */
  restore(number: number, author: Author, action: string): Committed | undefined {
    return this.running.commit({ author, action, edit: () => this.history.treeAt(number), restores: true });
  }

  reset(author: Author): Committed | undefined {
    this.locks.checkWritable(['startup'], author);
    const committed = this.restore(1, author, 'reset');
    this.candidate.clear();
    this.startup?.replace(author, 'reset', this.running.tree);
    return committed;
  }

  stop(): void {
    this.committer.stop();
  }

  /** RFC 6241 sections 8.4.1 and 8.7.1. Outside the startup mode, running itself is what lasts. */
  private boot({ revertNumber, startupNumber }: StoredDevice): void {
    const { running, history, journal } = this;
    if (revertNumber !== null) {
      running.commit({
        author: SYSTEM,
        action: 'restart unconfirmed',
        edit: () => history.treeAt(revertNumber),
        restores: true,
        revertNumber: null,
      });
    }
    if (!this.model.mode.startup) {
      if (startupNumber !== null) journal.saveStartup(null);
    } else if (startupNumber === null) {
      journal.saveStartup(running.head.number);
    } else {
      const edit = (): Branch => history.startupAt(startupNumber);
      running.commit({ author: SYSTEM, action: 'restart from startup', edit, restores: true });
    }
  }
}

function unknown(what: string, name: string, known: readonly string[]): never {
  throw new RpcError(
    'invalid-value',
    `${quote(name)} is no ${what}${didYouMean(name, known) || `; there are: ${listing(known)}`}`,
  );
}
