import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compareStrings } from './collections.js';
import { causeOf, UserError } from './errors.js';

/** NSO writes altered copies of a package's modules into `ncsc-out`. */
export const SKIPPED_FOLDER = /^(?:\.(?!\.?$).*|node_modules|ncsc-out|__MACOSX)$/;

export function isFolder(path: string): boolean {
  return reading(path, () => statSync(path).isDirectory());
}

/** The files in a folder whose names match, in a fixed order. */
export function filesIn(folder: string, pattern: RegExp, recursive: boolean): string[] {
  return reading(folder, () => readdirSync(folder, { withFileTypes: true }))
    .sort((a, b) => compareStrings(a.name, b.name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return pattern.test(entry.name) ? [path] : [];
      return recursive && !SKIPPED_FOLDER.test(entry.name) ? filesIn(path, pattern, true) : [];
    });
}

/** A file, or the matching files below a folder, which must have some. */
export function filesAt(path: string, pattern: RegExp, kind: string): string[] {
  const files = isFolder(path) ? filesIn(path, pattern, true) : [path];
  if (files.length === 0) throw new UserError(`holds no ${kind} file`, { file: path });
  return files;
}

export function reading<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new UserError(`cannot be read: ${causeOf(error)}`, { file });
  }
}
