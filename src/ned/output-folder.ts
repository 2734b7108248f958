import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { causeOf, UserError } from '../common/errors.js';
import { reading } from '../common/folders.js';

/** A folder for a command's result. It must be new or empty, so that nothing of the user's is overwritten. */
export class OutputFolder {
  constructor(readonly path: string) {
    if (existsSync(path) && reading(path, () => readdirSync(path)).length > 0) {
      throw new UserError('is not empty; give --out a new folder', { file: path });
    }
  }

  write(name: string, content: string | Buffer, mode?: number): void {
    const file = join(this.path, name);
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, content, { mode });
    } catch (error) {
      throw new UserError(`cannot be written: ${causeOf(error)}`, { file });
    }
  }
}
