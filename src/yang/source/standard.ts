import { packagePath } from '../../common/package-files.js';
import type { Statement } from './statement.js';

export const STANDARD_FOLDER = packagePath('yang/standard');

/** Whether a statement is in one of the standard modules that ship with the package. */
export function isShipped({ file }: Statement): boolean {
  return file.startsWith(STANDARD_FOLDER);
}
