import { existsSync } from 'node:fs';
import Sqlite from 'libsql';
import { getOrCreate } from '../common/collections.js';
import { causeOf, errorCode, UserError } from '../common/errors.js';
import type { StateFolder } from './state-folder.js';

const FILE = 'state.db';
/** "VTSs", which tells our databases from others. */
const APPLICATION_ID = 0x56545373;

/** Each step takes the format from its index to the next version. A released step never changes. */
const MIGRATIONS = [
  `CREATE TABLE device (
     name TEXT PRIMARY KEY,
     snapshot_number INTEGER NOT NULL DEFAULT 0,
     revert_number INTEGER,
     startup_number INTEGER
   ) STRICT;
   CREATE TABLE change (
     device TEXT NOT NULL, number INTEGER NOT NULL, id TEXT NOT NULL, time INTEGER NOT NULL,
     user TEXT NOT NULL, door TEXT NOT NULL, address TEXT, action TEXT NOT NULL,
     PRIMARY KEY (device, number)
   ) STRICT, WITHOUT ROWID;
   CREATE TABLE diff (
     device TEXT NOT NULL, number INTEGER NOT NULL, part INTEGER NOT NULL, records TEXT NOT NULL,
     PRIMARY KEY (device, number, part)
   ) STRICT;
   CREATE TABLE fact (device TEXT NOT NULL, fact TEXT NOT NULL, PRIMARY KEY (device, fact)) STRICT, WITHOUT ROWID;`,
  `CREATE TABLE modules (
     device TEXT PRIMARY KEY, fingerprint TEXT NOT NULL, since_number INTEGER NOT NULL, known_errors TEXT NOT NULL
   ) STRICT;
   CREATE TABLE unserved (device TEXT PRIMARY KEY) STRICT;
   CREATE TABLE simulator (
     device TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, base_number INTEGER,
     PRIMARY KEY (device, name)
   ) STRICT, WITHOUT ROWID;`,
  'ALTER TABLE change ADD COLUMN metadata TEXT;',
];

export const FORMAT_VERSION = MIGRATIONS.length;

const WRITE_SETTINGS =
  'PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8388608';

type Parameter = string | number | null;

const abandoned = new Map<string, Database>();

/** The SQLite file of a state. Its lock keeps other processes out, and is released when this process ends. */
export class Database {
  private readonly statements = new Map<string, Sqlite.Statement>();
  private hasWritten = false;
  private version = 0;

  private constructor(
    private readonly sqlite: Sqlite.Database,
    private readonly file: string,
  ) {}

  static open(folder: StateFolder): Database {
    folder.touch(FILE);
    const file = folder.pathOf(FILE);
    abandoned.get(file)?.close();
    let database: Database | undefined;
    try {
      database = new Database(new Sqlite(file), file);
      database.sqlite.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT');
      database.version = database.checkFormat(file);
      for (const name of [FILE, `${FILE}-wal`]) folder.protect(name);
      if (database.version === 0) database.transaction(() => undefined);
      return database;
    } catch (error) {
      database?.sqlite.close();
      if (error instanceof UserError) throw error;
      if (errorCode(error) !== 'SQLITE_BUSY') {
        throw new UserError(`cannot be opened: ${causeOf(error)}`, { file });
      }
      throw new UserError(
        `the state ${folder.path} is in use by another vts-sim; stop that one or choose another --state`,
      );
    }
  }

  /** An earlier format is read as it is, and migrated with the first write. So a start that is refused changes nothing. */
  get format(): number {
    return this.version;
  }

  run(sql: string, ...parameters: Parameter[]): void {
    this.prepare(sql).run(parameters);
  }

  all<Row>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.prepare(sql).all(parameters) as Row[];
  }

  /** Writes all or nothing, and returns once it is on disk. A nested call joins the outer transaction. */
  transaction(writes: () => void): void {
    if (this.isInTransaction()) return writes();
    // These settings modify the file, so they wait for the first write: a state that is refused must stay
    // untouched.
    if (!this.hasWritten) this.sqlite.exec(WRITE_SETTINGS);
    this.hasWritten = true;
    this.sqlite.exec('BEGIN');
    const { version } = this;
    try {
      if (version < FORMAT_VERSION) this.migrate();
      writes();
      this.sqlite.exec('COMMIT');
    } catch (error) {
      // A statement that failed stays failed in libsql, and SQLite may have rolled back by itself.
      this.statements.clear();
      this.version = version;
      if (this.isInTransaction()) this.sqlite.exec('ROLLBACK');
      throw error;
    }
  }

  /** A transaction that does not wait for the disk. It survives the death of the process, but perhaps not a power cut. */
  quickTransaction(writes: () => void): void {
    if (!this.hasWritten || this.isInTransaction()) return this.transaction(writes);
    this.sqlite.exec('PRAGMA synchronous = NORMAL');
    try {
      this.transaction(writes);
    } finally {
      this.sqlite.exec('PRAGMA synchronous = FULL');
    }
  }

  /**
   * Use this instead of `close` for a state that is refused. Closing would merge a write-ahead log left by a
   * crash into the database, so in that case it stays open until the process exits or opens it again.
   */
  abandon(): void {
    if (existsSync(`${this.file}-wal`)) abandoned.set(this.file, this);
    else this.close();
  }

  close(): void {
    abandoned.delete(this.file);
    try {
      // libsql keeps the file open until its statements are collected, so the lock is given up by hand.
      this.sqlite.exec(
        'PRAGMA journal_mode = DELETE; PRAGMA locking_mode = NORMAL; SELECT 1 FROM sqlite_schema LIMIT 1',
      );
    } catch {
      // With a full disk the write-ahead log stays, and the next start reads it.
    }
    this.sqlite.close();
  }

  private isInTransaction(): boolean {
    return this.sqlite.inTransaction;
  }

  private prepare(sql: string): Sqlite.Statement {
    return getOrCreate(this.statements, sql, () => this.sqlite.prepare(sql));
  }

  private checkFormat(file: string): number {
    const [{ id = 0, version = 0, tables = 0 } = {}] = this.all<Record<string, number>>(
      `SELECT application_id AS id, user_version AS version, (SELECT count(*) FROM sqlite_schema) AS tables
       FROM pragma_application_id, pragma_user_version`,
    );
    if (tables > 0 && id !== APPLICATION_ID) throw new UserError('is not a database of vts-sim', { file });
    if (version > FORMAT_VERSION) {
      throw new UserError(
        `has format version ${version}, and this vts-sim reads up to ${FORMAT_VERSION}; upgrade it`,
        { file },
      );
    }
    return version;
  }

  private migrate(): void {
    for (const step of MIGRATIONS.slice(this.version)) this.sqlite.exec(step);
    this.sqlite.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${FORMAT_VERSION}`);
    this.version = FORMAT_VERSION;
  }
}
