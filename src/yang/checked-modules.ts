import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { limits } from '../common/limits.js';
import { packageVersion } from '../common/package-files.js';
import type { Module } from './source/module.js';
import type { Warning } from './source/warnings.js';

/** By the digest of a set of modules that has compiled, the warnings that it gave. */
export type CheckResults = Readonly<Record<string, readonly Warning[]>>;

/** Lets a restart skip the checks of modules that have passed them, which are half the time of compiling. */
export class CheckedModules {
  /** The results for the modules that have been loaded since this was made. */
  readonly current: Record<string, readonly Warning[]> = {};

  constructor(readonly earlier: CheckResults = {}) {}
}

/** A digest of linked modules, and of all else that decides what their checks find. */
export function digestOf(modules: readonly Module[], options: unknown): string {
  // In a checkout, a new build can have new checks under the same version.
  const build = [packageVersion(), statSync(new URL(import.meta.url)).mtimeMs];
  const hash = createHash('sha256').update(JSON.stringify([build, limits, options]));
  for (const { implemented, isExcluded, isAnnounced, units } of modules) {
    hash.update(JSON.stringify([implemented, isExcluded, isAnnounced]));
    for (const { root, text } of units) hash.update(JSON.stringify([root.file, text.length])).update(text);
  }
  return hash.digest('base64url');
}
