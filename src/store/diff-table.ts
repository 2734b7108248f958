import type { Work } from '../common/work.js';
import type { Diff } from '../data/diff/diff.js';
import type { Schema } from '../yang/schema.js';
import type { Database } from './database.js';
import { decodeDiff } from './decode-diff.js';
import { countRecord, type DiffRecord, type RecordCounts } from './diff-records.js';
import { encodeDiff } from './encode-diff.js';

/** Where a large diff waits until it takes the place of another. */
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
   * Writes most of a large diff ahead, where nothing reads it. The function that this gives writes the rest and
   * puts it all under `number`, and is for the transaction that makes it count.
   */
  *stage(number: number, diff: Diff, tally: RecordCounts): Work<() => void> {
    // No change has that number yet, so its parts need no moving.
    const place = number > 0 ? number : STAGED;
    const pending: string[] = [];
    let written = 0;
    const flush = (): void => {
      // A crash or a full disk may have left some.
      if (written === 0) this.remove(place, place);
      this.insert(place, pending, written);
      written += pending.splice(0).length;
    };
    yield* encodeParts(diff, tally, (part) => {
      if (pending.push(part) > PARTS_PER_TRANSACTION) this.database.transaction(flush);
    });
    return () => {
      flush();
      if (place === number) return;
      this.remove(number, number);
      this.database.run(
        'UPDATE diff SET number = ? WHERE device = ? AND number = ?',
        number,
        this.device,
        place,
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

export function decodeParts(parts: Iterable<string>, schema: Schema, tally?: RecordCounts): Diff {
  function* records(): Generator<DiffRecord, void> {
    for (const part of parts) {
      for (const record of JSON.parse(part) as DiffRecord[]) {
        if (tally) countRecord(tally, record);
        yield record;
      }
    }
  }
  return decodeDiff(records(), schema);
}

export function* encodeParts(diff: Diff, tally: RecordCounts, emit: (part: string) => void): Work<void> {
  const records: DiffRecord[] = [];
  yield* encodeDiff(diff, (record) => {
    countRecord(tally, record);
    if (records.push(record) === RECORDS_PER_PART) emit(JSON.stringify(records.splice(0)));
  });
  if (records.length > 0) emit(JSON.stringify(records));
}
