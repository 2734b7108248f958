import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../common/package-files.js';
import type { Statement } from './statement.js';

export const STANDARD_FOLDER = packagePath('yang/standard');

/** Whether a statement is in one of the standard modules that ship with the package. */
export function isShipped({ file }: Statement): boolean {
  return file.startsWith(STANDARD_FOLDER);
}

/** Whether the package ships a module of this name, though a user's own copy may be loaded in its place. */
export function isStandardModule(name: string): boolean {
  return existsSync(join(STANDARD_FOLDER, `${name}.yang`));
}
