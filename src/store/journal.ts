import { causeOf } from '../common/errors.js';
import { limits } from '../common/limits.js';
import { atOnce, type Work } from '../common/work.js';
import { type Diff, diffTrees } from '../data/diff/diff.js';
import { RpcError } from '../data/rpc-error.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import { fingerprintOfSchema } from '../yang/fingerprint.js';
import type { Schema } from '../yang/schema.js';
import type { CommitMetadata } from './commit-metadata.js';
import type { Database } from './database.js';
import { decodeDiff, SchemaMismatch } from './decode-diff.js';
import type { DiffSizes } from './diff-records.js';
import { DiffTable, recordsIn, SNAPSHOT, STARTUP } from './diff-table.js';
import { rebuild, rebuildWithoutModules, type StoredNumbers, type StoredTrees } from './rebuild.js';
import { encodeTree } from './shared-trees.js';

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
  readonly metadata?: CommitMetadata;
}

type ChangeRow = Omit<Change, 'metadata'> & { readonly metadata: string | null };

export interface Excerpt {
  readonly diff: Diff;
  readonly isWhole: boolean;
}

export interface StoredDevice extends StoredTrees {
  readonly head: Change;
  /** The change that startup is stored against, if there is a startup. */
  readonly startupNumber: number | null;
  readonly operFlags: readonly string[];
  /** How the modules that it was stored under compare with the loaded ones. Format 1 does not say. */
  readonly modules: 'same' | 'changed' | 'unknown';
  /** Errors in its data that an earlier start has already put up with. */
  readonly knownErrors: readonly string[];
}

export interface JournalEntry {
  readonly change: Change;
  readonly diff: Diff;
  /** The result of the diff. */
  readonly tree: Branch;
}

/** What is stored in one transaction with a commit. */
export interface CommitEffects {
  /** Undefined leaves it as it is. */
  readonly revertNumber?: number | null | undefined;
  readonly operFlags: readonly (readonly [flag: string, isSet: boolean])[];
}

/** A snapshot is written once the diffs after the last one are twice the size of the tree, and this many characters more. */
const SNAPSHOT_ALLOWANCE = 100_000;
const COLUMNS = 'number, id, time, user, door AS source, address, action';

/** The stored history of one device: each change with its diff, and a snapshot that shortens a restart. */
export class Journal {
  /** Of the snapshot together with the diffs after it, which is what a restart reads. */
  private sizes: DiffSizes = { stored: 0, growth: 0 };
  private snapshotSize = 0;
  /** The first change that was stored under the loaded modules. */
  private sameModulesSince = 1;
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
    const { database, device, diffs, schema } = this;
    const [row] = database.all<Omit<StoredNumbers, 'head'>>(
      'SELECT snapshot_number AS snapshot, revert_number AS revert, startup_number AS startup FROM device WHERE name = ?',
      device,
    );
    const [head] = this.changes({ limit: 1 });
    if (!row || !head || (head.number === 1 && this.isUnserved())) return undefined;
    const [stamp] =
      database.format < 2
        ? []
        : database.all<{ fingerprint: string; since: number; errors: string }>(
            'SELECT fingerprint, since_number AS since, known_errors AS errors FROM modules WHERE device = ?',
            device,
          );
    const modules = !stamp
      ? 'unknown'
      : stamp.fingerprint === fingerprintOfSchema(schema)
        ? 'same'
        : 'changed';
    this.sameModulesSince = stamp && modules === 'same' ? stamp.since : head.number + 1;

    const numbers = { ...row, head: head.number };
    let trees: StoredTrees;
    try {
      const { sizes, snapshotSizes, ...rebuilt } = rebuild(
        diffs,
        numbers,
        schema,
        modules === 'unknown' ? 'other' : modules,
      );
      [trees, this.sizes, this.snapshotSize] = [rebuilt, sizes, snapshotSizes.stored];
    } catch (error) {
      if (!(error instanceof SchemaMismatch) || modules !== 'changed') throw error;
      trees = rebuildWithoutModules(diffs, numbers, schema);
    }
    const flags = database.all<{ fact: string }>('SELECT fact FROM fact WHERE device = ?', device);
    return {
      ...trees,
      head,
      startupNumber: row.startup,
      operFlags: flags.map(({ fact }) => fact),
      modules,
      knownErrors: stamp ? (JSON.parse(stamp.errors) as string[]) : [],
    };
  }

  /**
   * Stores a new device, with the configuration that it starts with as change 1. Until `markServed` or a second
   * change, a later start takes it for new again, so that a start that was cut short does not settle its configuration.
   */
  begin(change: Change, tree: Branch): void {
    this.write(() => {
      this.erase();
      this.database.run('INSERT INTO device (name) VALUES (?)', this.device);
      this.database.run('INSERT INTO unserved VALUES (?)', this.device);
      this.insertChange(change);
      this.insertTree(1, tree);
      this.stampModules(1, []);
    });
  }

  markServed(): void {
    this.write(() => this.database.run('DELETE FROM unserved WHERE device = ?', this.device));
  }

  /**
   * Stores a device anew under the loaded modules, so that later starts need neither parse nor validate it. `boot`
   * runs in the same transaction, since an unconfirmed commit can no longer be reverted from its old diffs.
   */
  adoptModules(
    { head, tree, startup }: StoredDevice,
    knownErrors: readonly string[],
    boot: () => void,
  ): void {
    this.write(() => {
      this.insertTree(SNAPSHOT, tree);
      this.setSnapshotNumber(head.number);
      if (startup) atOnce(this.saveStartup(head.number, atOnce(diffTrees(this.schema.root, tree, startup))));
      this.stampModules(head.number + 1, knownErrors);
      boot();
    });
  }

  /** Whether the loaded modules have accepted running as it was after a change. */
  isAccepted(number: number): boolean {
    return number >= this.sameModulesSince - 1;
  }

  /** Stores the changes of one commit, which may be none, and its effects: all of that, or nothing. */
  *append(entries: readonly JournalEntry[], { revertNumber, operFlags }: CommitEffects): Work<void> {
    const sizes = { ...this.sizes };
    const finishers: (() => void)[] = [];
    for (const { change, diff } of entries) {
      finishers.push(yield* storing(this.diffs.stage(change.number, diff, sizes)), () =>
        this.insertChange(change),
      );
    }
    const last = entries.at(-1);
    const isSnapshotDue = sizes.stored - this.snapshotSize > 2 * sizes.growth + SNAPSHOT_ALLOWANCE;
    const snapshot = last && isSnapshotDue ? yield* this.stageSnapshot(last) : undefined;
    if (!last && revertNumber === undefined && operFlags.length === 0) return;
    this.write(() => {
      for (const finish of finishers) finish();
      if (revertNumber !== undefined) {
        this.database.run('UPDATE device SET revert_number = ? WHERE name = ?', revertNumber, this.device);
      }
      for (const [flag, isSet] of operFlags) {
        const sql = isSet
          ? 'INSERT OR IGNORE INTO fact VALUES (?, ?)'
          : 'DELETE FROM fact WHERE device = ? AND fact = ?';
        this.database.run(sql, this.device, flag);
      }
      snapshot?.finish();
      if (last) this.forget(last.change.number - limits.history);
    });
    this.sizes = snapshot?.sizes ?? sizes;
    this.snapshotSize = snapshot?.sizes.stored ?? this.snapshotSize;
  }

  /** Stores startup as its difference from running after change `number`. With null, there is no startup. */
  *saveStartup(number: number | null, diff: Diff = []): Work<void> {
    const finishDiff = yield* storing(this.diffs.stage(STARTUP, diff, { stored: 0, growth: 0 }));
    this.write(() => {
      this.database.run('UPDATE device SET startup_number = ? WHERE name = ?', number, this.device);
      finishDiff();
    });
  }

  /** Newest first. */
  changes({ after = 0, limit = -1 }: { after?: number; limit?: number }): Change[] {
    return this.selectChanges('number > ? ORDER BY number DESC LIMIT CAST(? AS INTEGER)', after, limit);
  }

  find(numberOrId: number | string): Change | undefined {
    return this.selectChanges(typeof numberOrId === 'number' ? 'number = ?' : 'id = ?', numberOrId)[0];
  }

  /** The oldest change after the first, which is always kept. */
  oldestKept(): number {
    const sql = 'SELECT number FROM change WHERE device = ? AND number > 1 ORDER BY number LIMIT 1';
    return this.database.all<{ number: number }>(sql, this.device)[0]?.number ?? 2;
  }

  diffOf(number: number): Work<Diff> {
    return this.decode(number, this.diffs.parts(number));
  }

  /** The first part of a change's diff, which is quick to read however large the diff is. */
  excerptOf(number: number): Excerpt {
    const [first, second] = this.diffs.parts(number);
    return {
      diff: atOnce(this.decode(number, first === undefined ? [] : [first])),
      isWhole: second === undefined,
    };
  }

  private selectChanges(condition: string, ...parameters: (string | number)[]): Change[] {
    const { database, device } = this;
    const column = database.format < 3 ? 'NULL AS metadata' : 'metadata';
    const sql = `SELECT ${COLUMNS}, ${column} FROM change WHERE device = ? AND ${condition}`;
    return database
      .all<ChangeRow>(sql, device, ...parameters)
      .map(({ metadata, ...change }) =>
        metadata === null ? change : { ...change, metadata: JSON.parse(metadata) as CommitMetadata },
      );
  }

  private decode(number: number, parts: Iterable<string>): Work<Diff> {
    return decodeDiff(recordsIn(parts), this.schema, number >= this.sameModulesSince ? 'same' : 'other');
  }

  private isUnserved(): boolean {
    const { database, device } = this;
    return database.format >= 2 && database.all('SELECT 1 FROM unserved WHERE device = ?', device).length > 0;
  }

  private erase(): void {
    this.database.run('DELETE FROM device WHERE name = ?', this.device);
    for (const table of ['change', 'diff', 'fact', 'unserved', 'simulator']) {
      this.database.run(`DELETE FROM ${table} WHERE device = ?`, this.device);
    }
  }

  private stampModules(since: number, knownErrors: readonly string[]): void {
    const sql = 'INSERT OR REPLACE INTO modules VALUES (?, ?, ?, ?)';
    this.database.run(sql, this.device, fingerprintOfSchema(this.schema), since, JSON.stringify(knownErrors));
  }

  /** Stores the tree that a restart begins with. */
  private insertTree(number: number, tree: Branch): void {
    const { parts, sizes } = encodeTree(this.schema, tree);
    this.diffs.remove(number, number);
    this.diffs.insert(number, parts);
    [this.sizes, this.snapshotSize] = [{ ...sizes }, sizes.stored];
  }

  private insertChange({ number, id, time, user, source, address, action, metadata }: Change): void {
    const sql = 'INSERT INTO change VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)';
    this.database.run(
      sql,
      this.device,
      number,
      id,
      time,
      user,
      source,
      address,
      action,
      metadata ? JSON.stringify(metadata) : null,
    );
  }

  /** Drops the changes from 2 to `last`, but not the diffs that a restart, a revert, startup or a controller's copy needs. */
  private forget(last: number): void {
    if (last < 2) return;
    this.database.run('DELETE FROM change WHERE device = ? AND number BETWEEN 2 AND ?', this.device, last);
    this.database.run(
      `DELETE FROM diff WHERE device = ?1 AND number BETWEEN 2 AND (
           SELECT min(?2, snapshot_number, coalesce(revert_number, ?2), coalesce(startup_number, ?2),
                      coalesce((SELECT min(base_number) FROM simulator WHERE device = ?1), ?2))
           FROM device WHERE name = ?1)`,
      this.device,
      last,
    );
  }

  private *stageSnapshot({
    change,
    tree,
  }: JournalEntry): Work<{ readonly finish: () => void; readonly sizes: DiffSizes }> {
    const sizes = { stored: 0, growth: 0 };
    const diff = yield* diffTrees(this.schema.root, EMPTY, tree);
    const finishDiff = yield* storing(this.diffs.stage(SNAPSHOT, diff, sizes));
    const finish = (): void => {
      finishDiff();
      this.setSnapshotNumber(change.number);
    };
    return { finish, sizes };
  }

  private setSnapshotNumber(number: number): void {
    this.database.run('UPDATE device SET snapshot_number = ? WHERE name = ?', number, this.device);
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
