import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** When a file last changed, or 0 if it is absent. */
export const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** A folder and all that is in it. Folders count, since deleting or moving a file changes only them. */
export const treeOf = (folder) => [
  folder,
  ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
];

/** Whether a build's inputs, or the way to build them, changed after its stamp file was written. */
export function isStale(stamp, inputs) {
  const built = modified(stamp);
  const tooling = [...treeOf('scripts'), 'tsconfig.json', 'package-lock.json'];
  return [...inputs, ...tooling].some((path) => modified(path) > built);
}
