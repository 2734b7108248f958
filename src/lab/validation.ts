import { compareStrings } from '../common/collections.js';
import type { Location, Warn } from '../common/errors.js';
import { atOnce } from '../common/work.js';
import { checkConfigFile } from '../data/files/data-file.js';
import { lenientRemedy } from '../data/files/lenient.js';
import { conventionsOf } from '../device/behaviour/conventions.js';
import { TRANSACTION_MODES } from '../device/commit/transaction-modes.js';
import { protocolModules } from '../netconf/capabilities.js';
import { vtsBehaviour } from '../vts/behaviour.js';
import { formatPath } from '../yang/instance-path.js';
import type { Schema } from '../yang/schema.js';
import { InvalidModules, LENIENT_HINT } from '../yang/source/diagnostics.js';
import { DEFAULTS, type ModuleOptions } from './defaults.js';
import { hasNmda, loadDeviceSchema } from './device-model.js';

export interface FileError extends Location {
  readonly message: string;
  /** For an error in data: where in the tree, and the error-tag that NETCONF would give it. */
  readonly path?: string | undefined;
  readonly tag?: string;
}

export interface ValidationResult {
  readonly modules: readonly string[];
  /** In the order of their files and lines. */
  readonly errors: readonly FileError[];
  /** False if errors kept later checks from running. */
  readonly complete: boolean;
  /** How to get past the errors. */
  readonly hint?: string | undefined;
}

/** Checks modules as a device would load them and, if they are sound, a configuration file against them. */
export function validateFiles(
  options: ModuleOptions,
  file: string | undefined,
  warn: Warn,
): ValidationResult {
  const mode = TRANSACTION_MODES[DEFAULTS.transactionMode];
  let schema: Schema;
  try {
    schema = loadDeviceSchema(options, mode, warn);
  } catch (error) {
    if (!(error instanceof InvalidModules)) throw error;
    return {
      modules: [],
      errors: error.causes
        .map(({ location, problem }) => ({ ...location, message: problem }))
        .sort(byLocation),
      complete: false,
      hint: error.loadsIfLenient ? LENIENT_HINT : undefined,
    };
  }
  const protocol = protocolModules({ ...options, mode, nmda: hasNmda(schema) }).map((name) =>
    name.replace(/@.*/, ''),
  );
  const modules = schema.modules.all
    .filter(({ name, implemented }) => implemented && !protocol.includes(name))
    .map(({ name }) => name);
  if (file === undefined) return { modules, errors: [], complete: true };
  const checked = atOnce(
    checkConfigFile(file, schema, warn, conventionsOf(schema, vtsBehaviour(schema), options.nacm), options),
  );
  const errors = checked.findings.map(({ line, error: { message, tag, details } }) => {
    return { file, line, path: details.path?.length ? formatPath(details.path) : undefined, tag, message };
  });
  const hint = errors.length > 0 && checked.isUsable ? lenientRemedy(checked.findings) : undefined;
  return { modules, errors, complete: checked.isComplete, hint };
}

function byLocation(a: Location, b: Location): number {
  return compareStrings(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0);
}
