import { causeOf } from '../common/errors.js';
import { type Diff, diffTrees } from '../data/diff.js';
import { patch } from '../data/patch.js';
import { RpcError } from '../data/rpc-error.js';
import { type Branch, EMPTY } from '../data/tree.js';
import { validateTree } from '../data/validate/validate.js';
import { formatPath } from '../yang/instance-path.js';
import type { Schema } from '../yang/schema.js';
import type { Database } from './database.js';
import { decodeDiff, Misfit } from './decode-diff.js';
import { count, type DiffRecord, emptyTally, type Tally } from './diff-records.js';
import { encodeDiff } from './encode-diff.js';

/** One change of running. Number 1 is the configuration that the device started with. */
export interface Change {
  readonly number: number;
  /** The transaction id. */
  readonly id: string;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly user: string;
  readonly door: string;
  readonly address: string | null;
  /** The operation or event. */
  readonly action: string;
}

export interface StoredDevice {
  readonly tree: Branch;
  readonly head: Change;
  /** Where a commit that was never confirmed has to be taken back to. */
  readonly revertNumber: number | null;
  /** The change that startup is stored against, if there is a startup. */
  readonly startupNumber: number | null;
}

/** The snapshot is the diff from an empty tree, under a number that no change has. */
const SNAPSHOT = 0;
/** So is the diff from that version of running to startup. */
const STARTUP = -1;
const RECORDS_PER_PART = 1000;
/** A restart replays at most twice the records of the tree itself, and this many more. */
const REPLAY_ALLOWANCE = 20_000;
const COLUMNS = 'number, id, time, user, door, address, action';

/** The stored history of one device: each change with its diff, and a snapshot that shortens a restart. */
export class Journal {
  /** Of the snapshot and the diffs after it. */
  private replay: Tally = emptyTally();

  constructor(
    private readonly database: Database,
    private readonly device: string,
    private readonly schema: Schema,
  ) {}

  /** Undefined for a new device. Throws `Misfit`, and writes nothing. */
  load(): StoredDevice | undefined {
    const [row] = this.database.all<{
      snapshot_number: number;
      revert_number: number | null;
      startup_number: number | null;
    }>('SELECT snapshot_number, revert_number, startup_number FROM device WHERE name = ?', this.device);
    const [head] = this.changes({ limit: 1 });
    if (!row || !head) return undefined;
    let tree = replay(EMPTY, this.diffOf(SNAPSHOT, this.replay));
    for (let number = row.snapshot_number + 1; number <= head.number; number++) {
      tree = replay(tree, this.diffOf(number, this.replay));
    }
    const [fault] = tree.length > 0 ? validateTree(this.schema, tree) : [];
    if (fault) throw new Misfit(fault.describe());
    return { tree, head, revertNumber: row.revert_number, startupNumber: row.startup_number };
  }

  /** `tree` is the result of the diff. `revertNumber` stays as it is if it is undefined. */
  append(change: Change, diff: Diff, tree: Branch, revertNumber?: number | null): void {
    const { number, id, time, user, door, address, action } = change;
    let tally = { ...this.replay };
    this.write(() => {
      if (number === 1) this.database.run('INSERT INTO device (name) VALUES (?)', this.device);
      const insert = `INSERT INTO change (device, ${COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?, ?)`;
      this.database.run(insert, this.device, number, id, time, user, door, address, action);
      this.writeDiff(number, diff, tally);
      if (revertNumber !== undefined) this.writeRevertNumber(revertNumber);
      if (tally.records > 2 * tally.growth + REPLAY_ALLOWANCE) tally = this.writeSnapshot(number, tree);
    });
    this.replay = tally;
  }

  setRevertNumber(revertNumber: number | null): void {
    this.write(() => this.writeRevertNumber(revertNumber));
  }

  /** Stores startup as its difference from running after change `number`. With null, there is no startup. */
  saveStartup(number: number | null, diff: Diff = []): void {
    this.write(() => {
      this.database.run('UPDATE device SET startup_number = ? WHERE name = ?', number, this.device);
      this.replaceDiff(STARTUP, diff);
    });
  }

  facts(): string[] {
    return this.database
      .all<{ fact: string }>('SELECT fact FROM fact WHERE device = ?', this.device)
      .map(({ fact }) => fact);
  }

  saveFacts(changes: readonly (readonly [fact: string, holds: boolean])[]): void {
    this.write(() => {
      for (const [fact, holds] of changes) {
        this.database.run(
          holds
            ? 'INSERT OR IGNORE INTO fact VALUES (?, ?)'
            : 'DELETE FROM fact WHERE device = ? AND fact = ?',
          this.device,
          fact,
        );
      }
    });
  }

  startupDiff(): Diff {
    return this.diffOf(STARTUP);
  }

  /** Leaves the next start nothing to replay but what exists, so other modules need fit only that. */
  compact(number: number, tree: Branch): void {
    if (this.replay.superseded > 0) this.write(() => (this.replay = this.writeSnapshot(number, tree)));
  }

  erase(): void {
    this.write(() => {
      this.database.run('DELETE FROM device WHERE name = ?', this.device);
      this.database.run('DELETE FROM change WHERE device = ?', this.device);
      this.database.run('DELETE FROM diff WHERE device = ?', this.device);
    });
  }

  /** Newest first. */
  changes({ after = 0, limit = -1 }: { after?: number; limit?: number }): Change[] {
    const sql = `SELECT ${COLUMNS} FROM change WHERE device = ? AND number > ? ORDER BY number DESC LIMIT CAST(? AS INTEGER)`;
    return this.database.all(sql, this.device, after, limit);
  }

  find(numberOrId: number | string): Change | undefined {
    const column = typeof numberOrId === 'number' ? 'number' : 'id';
    return this.database.all<Change>(
      `SELECT ${COLUMNS} FROM change WHERE device = ? AND ${column} = ?`,
      this.device,
      numberOrId,
    )[0];
  }

  diffOf(number: number, tally?: Tally): Diff {
    return decodeDiff(this.records(number, tally), this.schema);
  }

  private *records(number: number, tally: Tally | undefined): Generator<DiffRecord, void> {
    const sql = 'SELECT records FROM diff WHERE device = ? AND number = ? AND part = ?';
    for (let part = 0; ; part++) {
      const [row] = this.database.all<{ records: string }>(sql, this.device, number, part);
      const records = row ? (JSON.parse(row.records) as DiffRecord[]) : [];
      for (const record of records) {
        if (tally) count(tally, record);
        yield record;
      }
      if (records.length === 0) return;
    }
  }

  private writeDiff(number: number, diff: Diff, tally: Tally): void {
    let part = 0;
    const records: DiffRecord[] = [];
    const flush = (): void =>
      this.database.run(
        'INSERT INTO diff VALUES (?, ?, ?, ?)',
        this.device,
        number,
        part++,
        JSON.stringify(records.splice(0)),
      );
    encodeDiff(diff, (record) => {
      count(tally, record);
      if (records.push(record) === RECORDS_PER_PART) flush();
    });
    if (records.length > 0) flush();
  }

  private replaceDiff(number: number, diff: Diff): Tally {
    const tally = emptyTally();
    this.database.run('DELETE FROM diff WHERE device = ? AND number = ?', this.device, number);
    this.writeDiff(number, diff, tally);
    return tally;
  }

  private writeSnapshot(number: number, tree: Branch): Tally {
    this.database.run('UPDATE device SET snapshot_number = ? WHERE name = ?', number, this.device);
    return this.replaceDiff(SNAPSHOT, diffTrees(this.schema.root, EMPTY, tree));
  }

  private writeRevertNumber(revertNumber: number | null): void {
    this.database.run('UPDATE device SET revert_number = ? WHERE name = ?', revertNumber, this.device);
  }

  private write(writes: () => unknown): void {
    try {
      this.database.transaction(writes);
    } catch (error) {
      throw new RpcError(
        'resource-denied',
        `the change cannot be stored, so nothing was changed: ${causeOf(error)}`,
      );
    }
  }
}

/** Applies a stored diff to the very tree that it was taken from. */
export function replay(tree: Branch, diff: Diff): Branch {
  return patch(tree, diff, (_, path) => {
    throw new Misfit(
      `${formatPath(path)} was stored under other keys, cases or presence than these modules give it`,
    );
  });
}
