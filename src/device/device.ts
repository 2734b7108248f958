import type { Log } from '../common/log.js';
import { didYouMean, listing, quote } from '../common/wording.js';
import { editTree } from '../data/edit-tree.js';
import { RpcError, throwIfAny } from '../data/rpc-error.js';
import type { Branch } from '../data/tree.js';
import type { Journal, StoredDevice } from '../store/journal.js';
import type { Schema } from '../yang/schema.js';
import { type Author, describeAuthor, SYSTEM } from './author.js';
import type { Behaviour } from './behaviour.js';
import { Candidate } from './candidate.js';
import { Committer } from './committer.js';
import { Controllers } from './controllers.js';
import { History } from './history.js';
import { type Datastore, Locks } from './locks.js';
import { type Committed, Running } from './running.js';

export interface DeviceParts {
  readonly name: string;
  readonly schema: Schema;
  readonly behaviour: Behaviour;
  readonly journal: Journal;
  readonly log: Log;
}

/** One simulated device: its datastores, and the operations that concern more than one of them. */
export class Device {
  readonly name: string;
  readonly schema: Schema;
  readonly locks = new Locks();
  readonly running: Running;
  readonly candidate: Candidate;
  readonly committer: Committer;
  readonly history: History;
  readonly controllers: Controllers;

  constructor(
    private readonly parts: DeviceParts,
    stored: StoredDevice,
  ) {
    const { name, schema, journal, log } = parts;
    this.name = name;
    this.schema = schema;
    this.running = new Running(schema, journal, this.locks, stored);
    this.candidate = new Candidate(schema, this.running, this.locks);
    this.committer = new Committer(this.running, this.candidate, this.locks, log);
    this.history = new History(journal, this.running);
    this.controllers = new Controllers(this.running, this.history);
    this.running.subscribe(({ change: { number, id, user, door, action } }) => {
      log.info({ device: name, number, id, user, door, action }, 'running changed');
    });
    const { revertNumber } = stored;
    if (revertNumber === null) return;
    // RFC 6241 section 8.4.1.
    const edit = (): Branch => this.history.treeAt(revertNumber);
    this.running.commit({ author: SYSTEM, action: 'restart unconfirmed', edit, revertNumber: null });
  }

  /** A device with no past, which starts with a valid configuration. */
  static create(parts: DeviceParts, tree: Branch): Device {
    return new Device(parts, {
      tree,
      head: Running.initialize(parts.schema, parts.journal, tree),
      revertNumber: null,
    });
  }

  read(datastore: Datastore): Branch {
    return this[datastore].tree;
  }

  /** Constraints are enforced at once on running, and at the commit on the candidate (RFC 7950 8.3.3). */
  write(datastore: Datastore, author: Author, action: string, edit: (tree: Branch) => Branch): void {
    if (datastore === 'running') this.running.commit({ author, action, edit });
    else this.candidate.edit(author, edit);
  }

  /** RFC 6241 section 7.5. */
  lock(datastore: Datastore, author: Author): void {
    this.locks.checkFree(datastore, author);
    const editor = datastore === 'candidate' ? this.candidate.modifiedBy : undefined;
    if (editor) {
      const message = `the candidate has uncommitted changes by ${describeAuthor(editor)}; commit or discard them first`;
      throw new RpcError('lock-denied', message, { info: { 'session-id': '0' } });
    }
    this.locks.take(datastore, author);
  }

  /** RFC 6241 sections 7.6 and 8.3.5.2. */
  unlock(datastore: Datastore, author: Author): void {
    if (!this.locks.isHeldBy(datastore, author)) {
      const holder = this.locks.holderOf(datastore)?.author;
      const message = holder
        ? `is locked by ${describeAuthor(holder)}, not by this session`
        : 'is not locked';
      throw new RpcError('operation-failed', `${datastore} ${message}`, { type: 'protocol' });
    }
    this.locks.release(datastore);
    if (datastore === 'candidate') this.candidate.clear();
  }

  endSession(author: Author): void {
    for (const datastore of ['running', 'candidate'] as const) {
      if (this.locks.isHeldBy(datastore, author)) this.unlock(datastore, author);
    }
    this.committer.endSession(author);
  }

  inject(
    name: string,
    parameters: ReadonlyMap<string, string>,
    by: Author,
  ): { summary: string; committed: Committed | undefined } {
    const { events } = this.parts.behaviour;
    const event =
      events.find((each) => each.name === name) ??
      unknown(
        'event',
        name,
        events.map((each) => each.name),
      );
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
    return this.running.commit({ author, action, edit: () => this.history.treeAt(number) });
  }

  reset(author: Author): Committed | undefined {
    const committed = this.restore(1, author, 'reset');
    this.candidate.clear();
    return committed;
  }

  stop(): void {
    this.committer.stop();
    this.parts.journal.compact(this.running.head.number, this.running.tree);
  }
}

function unknown(what: string, name: string, known: readonly string[]): never {
  throw new RpcError(
    'invalid-value',
    `${quote(name)} is no ${what}${didYouMean(name, known) || `; there are: ${listing(known)}`}`,
  );
}
