import { z } from 'zod';
import type { StateFolder } from '../store/state-folder.js';
import { CheckedModules } from '../yang/checked-modules.js';
import { WARNING_KINDS } from '../yang/source/warnings.js';

const FILE = 'checked-modules.json';
const RESULTS = z.record(z.string(), z.array(z.object({ kind: z.enum(WARNING_KINDS), text: z.string() })));

/** The file only saves time, so one that cannot be used counts as absent. */
export function readCheckedModules(folder: StateFolder): CheckedModules {
  try {
    return new CheckedModules(RESULTS.parse(JSON.parse(folder.read(FILE) ?? '{}')));
  } catch {
    return new CheckedModules();
  }
}

export function writeCheckedModules(folder: StateFolder, { current, earlier }: CheckedModules): void {
  if (Object.keys(current).some((digest) => !earlier[digest])) folder.write(FILE, JSON.stringify(current));
}
