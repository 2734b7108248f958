import { z } from 'zod';
import { UserError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import type { StateFolder } from '../store/state-folder.js';
import { CheckedModules } from '../yang/checked-modules.js';
import { WARNING_KINDS } from '../yang/source/warnings.js';

const FILE = 'checked-modules.json';
const RESULTS = z.record(z.string(), z.array(z.object({ kind: z.enum(WARNING_KINDS), text: z.string() })));

/** The file only saves time, so one that cannot be used counts as absent. */
export function readCheckedModules(folder: StateFolder): CheckedModules {
  try {
    folder.protect(FILE);
    return new CheckedModules(RESULTS.parse(JSON.parse(folder.read(FILE) ?? '{}')));
  } catch {
    return new CheckedModules();
  }
}

/** A failure only makes the next start slower, so it is a warning. */
export function writeCheckedModules(
  folder: StateFolder,
  { current, earlier }: CheckedModules,
  log: Log,
): void {
  if (Object.keys(current).every((digest) => earlier[digest])) return;
  try {
    folder.write(FILE, JSON.stringify(current));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    log.warn({}, `${error.message}; the next start will check the modules again`);
  }
}
