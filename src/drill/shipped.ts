import { existsSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { UserError } from '../common/errors.js';
import { filesAt, filesIn } from '../common/folders.js';
import { packagePath } from '../common/package-files.js';
import { didYouMean, quote } from '../common/wording.js';

const DRILL_FILE = /\.ya?ml$/i;

/** The files of the drills that come with the package. */
export function shippedDrills(): string[] {
  return filesIn(packagePath('fixtures/drills'), DRILL_FILE, false);
}

/** Resolves a command-line argument to drill files. It may name a shipped drill, a file or a folder. */
export function findDrills(word: string): string[] {
  const shipped = new Map(shippedDrills().map((file) => [basename(file, extname(file)), file]));
  const file = shipped.get(word);
  if (file !== undefined) return [file];
  if (existsSync(word)) return filesAt(word, DRILL_FILE, 'YAML');
  throw new UserError(
    `${quote(word)} is neither a file nor a drill${didYouMean(word, shipped.keys()) || '; see vts-sim drill list'}`,
  );
}
