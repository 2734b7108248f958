import { causeOf } from '../common/errors.js';
import { limits } from '../common/limits.js';
import { atOnce, type Work } from '../common/work.js';
import { type Diff, diffTrees } from '../data/diff/diff.js';
import { RpcError } from '../data/rpc-error.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import type { Schema } from '../yang/schema.js';
import type { Database } from './database.js';
import { applyStoredDiff } from './decode-diff.js';
import { noRecords, type RecordCounts } from './diff-records.js';
import { decodeParts, DiffTable } from './diff-table.js';
import { decodeTree, encodeTree } from './shared-trees.js';

/** One change of running. Number 1 is the configuration that the device started with. */
export interface Change {
  readonly number: number;
  /** The transaction id. */
  readonly id: string;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly user: string;
  readonly source: string;
  readonly address: string | null;
  /** The operation or event. */
  readonly action: string;
}

export interface Excerpt {
  readonly diff: Diff;
  readonly isWhole: boolean;
}

export interface StoredDevice {
  readonly tree: Branch;
  /** An earlier version of `tree`, which the devices of a fleet may share. */
  readonly snapshot: Branch;
  readonly head: Change;
  /** The change to revert to if a confirmed commit is never confirmed. */
  readonly revertNumber: number | null;
  /** The change that the startup datastore is stored as a diff from. Null if there is no startup. */
  readonly startupNumber: number | null;
}

/** The diff number of the snapshot, which is stored as a diff from an empty tree. Changes start at 1. */
const SNAPSHOT = 0;
/** The diff number of the startup datastore, which is stored as a diff from running at `startupNumber`. */
const STARTUP = -1;

/** A snapshot is written when a restart would read more than twice the tree's own records plus this many. */
const SNAPSHOT_ALLOWANCE = 20_000;
const COLUMNS = 'number, id, time, user, door AS source, address, action';

/** The stored history of one device: each change with its diff, and a snapshot that shortens a restart. */
export class Journal {
  /** Counts the records that a restart would read: the snapshot and the diffs after it. */
  private sinceSnapshot: RecordCounts = noRecords();
  private readonly diffs: DiffTable;

  constructor(
    private readonly database: Database,
    private readonly device: string,
    private readonly schema: Schema,
  ) {
    this.diffs = new DiffTable(database, device);
  }

  /**
   * Rebuilds running from the snapshot and the later diffs. Undefined for a new device. Writes nothing.
   * @throws SchemaMismatch if the stored data does not match the modules.
   */
  load(): StoredDevice | undefined {
    const [row] = this.database.all<{
      snapshot_number: number;
      revert_number: number | null;
      startup_number: number | null;
    }>('SELECT snapshot_number, revert_number, startup_number FROM device WHERE name = ?', this.device);
    const [head] = this.changes({ limit: 1 });
    if (!row || !head) return undefined;
    const { schema, diffs } = this;
    const { tree: start, counts } = decodeTree(schema, [
      ...diffs.parts(row.snapshot_number > 0 ? SNAPSHOT : 1),
    ]);
    this.sinceSnapshot = { ...counts };
    let tree = start;
    for (let number = Math.max(1, row.snapshot_number) + 1; number <= head.number; number++) {
      tree = applyStoredDiff(tree, decodeParts(diffs.parts(number), schema, this.sinceSnapshot));
    }
    return {
      tree,
      snapshot: start,
      head,
      revertNumber: row.revert_number,
      startupNumber: row.startup_number,
    };
  }

  /** Stores a new device, with the configuration that it starts with as change 1. */
  begin(change: Change, tree: Branch): void {
    const { parts, counts } = encodeTree(this.schema, tree);
    this.write(() => {
      this.database.run('INSERT INTO device (name) VALUES (?)', this.device);
      this.insertChange(change);
      this.diffs.insert(1, parts);
    });
    this.sinceSnapshot = { ...counts };
  }

  /** `tree` is the result of the diff. `revertNumber` stays as it is if it is undefined. */
  *append(change: Change, diff: Diff, tree: Branch, revertNumber?: number | null): Work<void> {
    const { number } = change;
    const counts = { ...this.sinceSnapshot };
    const finishDiff = yield* storing(this.diffs.stage(number, diff, counts));
    const snapshot =
      counts.records > 2 * counts.growth + SNAPSHOT_ALLOWANCE
        ? yield* this.stageSnapshot(number, tree)
        : undefined;
    this.write(() => {
      this.insertChange(change);
      finishDiff();
      if (revertNumber !== undefined) this.writeRevertNumber(revertNumber);
      snapshot?.finish();
      this.forget(number - limits.history);
    });
    this.sinceSnapshot = snapshot?.counts ?? counts;
  }

  setRevertNumber(revertNumber: number | null): void {
    this.write(() => this.writeRevertNumber(revertNumber));
  }

  /** Stores startup as its difference from running after change `number`. With null, there is no startup. */
  *saveStartup(number: number | null, diff: Diff = []): Work<void> {
    const finishDiff = yield* storing(this.diffs.stage(STARTUP, diff, noRecords()));
    this.write(() => {
      this.database.run('UPDATE device SET startup_number = ? WHERE name = ?', number, this.device);
      finishDiff();
    });
  }

  operFlags(): string[] {
    return this.database
      .all<{ fact: string }>('SELECT fact FROM fact WHERE device = ?', this.device)
      .map(({ fact }) => fact);
  }

  saveOperFlags(changes: readonly (readonly [flag: string, isSet: boolean])[]): void {
    this.write(() => {
      for (const [flag, isSet] of changes) {
        this.database.run(
          isSet
            ? 'INSERT OR IGNORE INTO fact VALUES (?, ?)'
            : 'DELETE FROM fact WHERE device = ? AND fact = ?',
          this.device,
          flag,
        );
      }
    });
  }

  startupDiff(): Diff {
    return this.diffOf(STARTUP);
  }

  /**
   * Writes a snapshot if the stored diffs hold deleted or overwritten data. The next start then reads only the
   * current data, so changed modules need to match only that.
   */
  compact(number: number, tree: Branch): void {
    if (this.sinceSnapshot.superseded === 0) return;
    const { finish, counts } = atOnce(this.stageSnapshot(number, tree));
    this.write(finish);
    this.sinceSnapshot = counts;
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

  /** The oldest change after the first, which is always kept. */
  oldestKept(): number {
    const sql = 'SELECT number FROM change WHERE device = ? AND number > 1 ORDER BY number LIMIT 1';
    return this.database.all<{ number: number }>(sql, this.device)[0]?.number ?? 2;
  }

  diffOf(number: number): Diff {
    return decodeParts(this.diffs.parts(number), this.schema);
  }

  /** The first part of a change's diff, which is quick to read however large the diff is. */
  excerptOf(number: number): Excerpt {
    const [first, second] = this.diffs.parts(number);
    return {
      diff: decodeParts(first === undefined ? [] : [first], this.schema),
      isWhole: second === undefined,
    };
  }

  private insertChange({ number, id, time, user, source, address, action }: Change): void {
    const sql = 'INSERT INTO change VALUES (?, ?, ?, ?, ?, ?, ?, ?)';
    this.database.run(sql, this.device, number, id, time, user, source, address, action);
  }

  /** Drops the changes from 2 to `last`, but not the diffs that a restart, a revert or startup still needs. */
  private forget(last: number): void {
    if (last < 2) return;
    this.database.run('DELETE FROM change WHERE device = ? AND number BETWEEN 2 AND ?', this.device, last);
    this.database.run(
      `DELETE FROM diff WHERE device = ?1 AND number BETWEEN 2 AND (
           SELECT min(?2, snapshot_number, coalesce(revert_number, ?2), coalesce(startup_number, ?2))
           FROM device WHERE name = ?1)`,
      this.device,
      last,
    );
  }

  private *stageSnapshot(
    number: number,
    tree: Branch,
  ): Work<{ readonly finish: () => void; readonly counts: RecordCounts }> {
    const counts = noRecords();
    const diff = yield* diffTrees(this.schema.root, EMPTY, tree);
    const finishDiff = yield* storing(this.diffs.stage(SNAPSHOT, diff, counts));
    const finish = (): void => {
      finishDiff();
      this.database.run('UPDATE device SET snapshot_number = ? WHERE name = ?', number, this.device);
    };
    return { finish, counts };
  }

  private writeRevertNumber(revertNumber: number | null): void {
    this.database.run('UPDATE device SET revert_number = ? WHERE name = ?', revertNumber, this.device);
  }

  private write(writes: () => unknown): void {
    try {
      this.database.transaction(writes);
    } catch (error) {
      throw notStored(error);
    }
  }
}

function* storing<T>(work: Work<T>): Work<T> {
  try {
    return yield* work;
  } catch (error) {
    throw notStored(error);
  }
}

function notStored(error: unknown): RpcError {
  return new RpcError(
    'resource-denied',
    `the change cannot be stored, so nothing was changed: ${causeOf(error)}`,
  );
}
