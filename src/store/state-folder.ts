import {
  chmodSync,
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { open, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { causeOf, errorCode, UserError } from '../common/errors.js';
import { isFolder } from '../common/folders.js';

/** The latest write of each file that is being written, by its absolute path. */
const pendingWrites = new Map<string, Promise<void>>();

/** The folder behind `--state` or `--cdb`. All that is made in it can be read by its owner only. */
export class StateFolder {
  constructor(
    readonly path: string,
    private readonly option = '--state',
  ) {}

  pathOf(name: string): string {
    return join(this.path, name);
  }

  make(): void {
    if (existsSync(this.path) && !isFolder(this.path)) {
      throw new UserError(`is a file, and ${this.option} needs a folder`, { file: this.path });
    }
    this.attempt('', 'created', () => mkdirSync(this.path, { recursive: true, mode: 0o700 }));
  }

  /** Makes the folder and an empty file, unless they are there. */
  touch(name: string): void {
    this.make();
    this.attempt(name, 'created', () => {
      try {
        // Never opened if it exists: closing it would drop the locks that this process has on it.
        closeSync(openSync(this.pathOf(name), 'wx', 0o600));
      } catch (error) {
        if (errorCode(error) !== 'EEXIST') throw error;
      }
    });
  }

  /** A copied or restored folder may have lost its modes. */
  protect(name: string): void {
    const path = this.pathOf(name);
    if (existsSync(path)) this.attempt(name, 'made private', () => chmodSync(path, 0o600));
  }

  /** The names of what it holds. A folder that is not made yet holds nothing. */
  list(): string[] {
    return existsSync(this.path) ? this.attempt('', 'read', () => readdirSync(this.path)) : [];
  }

  read(name: string): string | undefined {
    return this.attempt(name, 'read', () => {
      try {
        return readFileSync(this.pathOf(name), 'utf8');
      } catch (error) {
        if (errorCode(error) === 'ENOENT') return undefined;
        throw error;
      }
    });
  }

  /** After a crash the file is there whole, or not at all. */
  write(name: string, text: string): string {
    this.attempt(name, 'written', () => {
      const temporary = this.pathOf(`${name}.new`);
      rmSync(temporary, { force: true });
      writeFileSync(temporary, text, { mode: 0o600, flush: true });
      renameSync(temporary, this.pathOf(name));
      if (process.platform === 'win32') return;
      const folder = openSync(this.path, 'r');
      fsyncSync(folder);
      closeSync(folder);
    });
    return text;
  }

  /** Like `write`, but other work goes on meanwhile, and the writes of many files wait for the disk together. */
  async writeInBackground(name: string, text: string): Promise<void> {
    const path = resolve(this.pathOf(name));
    const replace = (): Promise<void> => replaceFile(this.path, path, text);
    // Two writes of one file would share its temporary file.
    const written = pendingWrites.get(path)?.then(replace, replace) ?? replace();
    pendingWrites.set(path, written);
    try {
      await written;
    } catch (error) {
      throw this.cannotBe('written', name, error);
    } finally {
      if (pendingWrites.get(path) === written) pendingWrites.delete(path);
    }
  }

  remove(name: string): void {
    this.attempt(name, 'removed', () => rmSync(this.pathOf(name), { force: true }));
  }

  private attempt<T>(name: string, verb: string, step: () => T): T {
    try {
      return step();
    } catch (error) {
      throw this.cannotBe(verb, name, error);
    }
  }

  private cannotBe(verb: string, name: string, error: unknown): UserError {
    return new UserError(`cannot be ${verb}: ${causeOf(error)}`, { file: this.pathOf(name) });
  }
}

async function replaceFile(folder: string, path: string, text: string): Promise<void> {
  const temporary = `${path}.new`;
  await rm(temporary, { force: true });
  await writeFile(temporary, text, { mode: 0o600, flush: true });
  await rename(temporary, path);
  if (process.platform === 'win32') return;
  const handle = await open(folder, 'r');
  await handle.sync().finally(() => handle.close());
}
