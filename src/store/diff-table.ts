import type { Work } from '../common/work.js';
import type { Diff } from '../data/diff/diff.js';
import type { Database } from './database.js';
import { type DiffRecord, type DiffSizes, growthOf } from './diff-records.js';
import { encodeDiff } from './encode-diff.js';

/** The diff number of the snapshot, which is stored as a diff from an empty tree. Changes start at 1. */
export const SNAPSHOT = 0;
/** The diff number of the startup datastore, which is stored as a diff from a version of running. */
export const STARTUP = -1;
/** The temporary number of a snapshot or startup diff while it is written, before it replaces the old one. */
const STAGED = -2;
const RECORDS_PER_PART = 1000;
/** Devices share the database, so no transaction may last long or stay open through a pause. */
const PARTS_PER_TRANSACTION = 10;

/** The diffs of one device, by number. Each is stored in parts. */
export class DiffTable {
  constructor(
    private readonly database: Database,
    private readonly device: string,
  ) {}

  *parts(number: number): Generator<string> {
    const sql = 'SELECT records FROM diff WHERE device = ? AND number = ? AND part = ?';
    for (let part = 0; ; part++) {
      const [row] = this.database.all<{ records: string }>(sql, this.device, number, part);
      if (!row) return;
      yield row.records;
    }
  }

  /**
   * Writes most of a large diff in advance, in short transactions, where no reader sees it. Returns a function
   * that writes the rest and files it all under `number`. Call that inside the transaction that commits the
   * change.
   */
  *stage(number: number, diff: Diff, sizes: DiffSizes): Work<() => void> {
    // A new change's number is unused, so its parts can be written there directly.
    const writtenUnder = number > 0 ? number : STAGED;
    const pending: string[] = [];
    let written = 0;
    const flush = (): void => {
      // Remove parts that a crash or a full disk left behind.
      if (written === 0) this.remove(writtenUnder, writtenUnder);
      this.insert(writtenUnder, pending, written);
      written += pending.splice(0).length;
    };
    yield* encodeParts(diff, sizes, (part) => {
      // The transaction that commits the change waits for the disk, and so for all before it in the log.
      if (pending.push(part) > PARTS_PER_TRANSACTION) this.database.quickTransaction(flush);
    });
    return () => {
      flush();
      if (writtenUnder === number) return;
      this.remove(number, number);
      this.database.run(
        'UPDATE diff SET number = ? WHERE device = ? AND number = ?',
        number,
        this.device,
        writtenUnder,
      );
    };
  }

  insert(number: number, parts: readonly string[], first = 0): void {
    for (const [index, part] of parts.entries()) {
      this.database.run('INSERT INTO diff VALUES (?, ?, ?, ?)', this.device, number, first + index, part);
    }
  }

  remove(first: number, last: number): void {
    this.database.run(
      'DELETE FROM diff WHERE device = ? AND number BETWEEN ? AND ?',
      this.device,
      first,
      last,
    );
  }
}

export function* recordsIn(parts: Iterable<string>, sizes?: DiffSizes): Generator<DiffRecord, void> {
  for (const part of parts) {
    if (sizes) sizes.stored += part.length;
    for (const record of JSON.parse(part) as DiffRecord[]) {
      if (sizes) sizes.growth += growthOf(record);
      yield record;
    }
  }
}

export function* encodeParts(diff: Diff, sizes: DiffSizes, emit: (part: string) => void): Work<void> {
  const records: DiffRecord[] = [];
  const flush = (): void => {
    const part = JSON.stringify(records.splice(0));
    sizes.stored += part.length;
    emit(part);
  };
  yield* encodeDiff(diff, (record) => {
    sizes.growth += growthOf(record);
    if (records.push(record) === RECORDS_PER_PART) flush();
  });
  if (records.length > 0) flush();
}
