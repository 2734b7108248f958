import { causeOf } from '../common/errors.js';
import type { Log } from '../common/log.js';
import type { Work } from '../common/work.js';
import type { Diff } from '../data/diff/diff.js';
import type { Schema } from '../yang/schema.js';
import type { Database } from './database.js';
import { decodeDiff } from './decode-diff.js';
import { DiffTable, encodeParts, recordsIn } from './diff-table.js';

export interface EncodedDiff {
  readonly number: number;
  readonly parts: readonly string[];
}

/** The slow part of writing a diff, which must come before the transaction if it is to pause. */
export function* encodedAs(number: number, diff: Diff): Work<EncodedDiff> {
  const parts: string[] = [];
  yield* encodeParts(diff, { stored: 0, growth: 0 }, (part) => parts.push(part));
  return { number, parts };
}

/**
 * What the simulator knows about one device, as JSON under names. A value may refer to the version of running after
 * a `base` change, and have numbered diffs of its own. The history keeps the diffs that lead back to that base.
 */
export class SimulatorTable {
  constructor(
    private readonly database: Database,
    private readonly device: string,
    private readonly schema: Schema,
    private readonly log: Log,
  ) {}

  /** The values whose names begin with `prefix`. */
  read<Value>(prefix: string): Value[] {
    const sql = 'SELECT value FROM simulator WHERE device = ?1 AND substr(name, 1, length(?2)) = ?2';
    return this.database
      .all<{ value: string }>(sql, this.device, prefix)
      .map(({ value }) => JSON.parse(value) as Value);
  }

  /** @throws SchemaMismatch if the modules have changed, and the diff does not fit them. */
  readDiff(name: string, number: number): Work<Diff> {
    return decodeDiff(recordsIn(this.diffsOf(name).parts(number)), this.schema, 'other');
  }

  /** `added` takes the place of the diff with its number and of all later ones. */
  write(name: string, value: unknown, base: number | null = null, added?: EncodedDiff): void {
    this.attempt(() => {
      this.database.run(
        'INSERT OR REPLACE INTO simulator VALUES (?, ?, ?, ?)',
        this.device,
        name,
        JSON.stringify(value),
        base,
      );
      if (!added) return;
      const diffs = this.diffsOf(name);
      diffs.remove(added.number, Number.MAX_SAFE_INTEGER);
      diffs.insert(added.number, added.parts);
    });
  }

  remove(name: string): void {
    this.attempt(() => {
      this.database.run('DELETE FROM simulator WHERE device = ? AND name = ?', this.device, name);
      this.diffsOf(name).remove(1, Number.MAX_SAFE_INTEGER);
    });
  }

  /** A device's name has no space, so this is no device's. */
  private diffsOf(name: string): DiffTable {
    return new DiffTable(this.database, `${this.device} ${name}`);
  }

  /** What the simulator observes is no reason to fail the request that it observes. */
  private attempt(writes: () => void): void {
    try {
      this.database.quickTransaction(writes);
    } catch (error) {
      this.log.warn(
        { device: this.device, cause: causeOf(error) },
        'cannot store what is known of controllers and faults',
      );
    }
  }
}
