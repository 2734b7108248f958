import type { Location, Warn } from '../common/errors.js';
import { checkConfigFile } from '../data/data-file.js';

import { formatPath } from '../yang/instance-path.js';
import { loadSchema } from '../yang/load.js';
import type { Schema } from '../yang/schema.js';
import { InvalidModules } from '../yang/source/diagnostics.js';
import type { ModuleOptions } from './defaults.js';
import { conventionsOf, schemaSources } from './device-model.js';

export interface Fault extends Location {
  readonly message: string;
  /** For a fault in data: where in the tree, and the error-tag that NETCONF would give it. */
  readonly path?: string | undefined;
  readonly tag?: string;
}

export interface Verdict {
  readonly modules: readonly string[];
  readonly faults: readonly Fault[];
}

/** Checks modules and, if they are sound, a configuration file against them. */
export function validateFiles(options: ModuleOptions, file: string | undefined, warn: Warn): Verdict {
  let schema: Schema;
  try {
    schema = loadSchema(schemaSources(options), warn);
  } catch (error) {
    if (!(error instanceof InvalidModules)) throw error;
    return {
      modules: [],
      faults: error.faults.map(({ location, problem }) => ({ ...location, message: problem })),
    };
  }
  const modules = schema.modules.all.filter(({ implemented }) => implemented).map(({ name }) => name);
  if (file === undefined) return { modules, faults: [] };
  const faults = checkConfigFile(file, schema, warn, conventionsOf(schema)).faults.map(
    ({ line, error: { message, tag, details } }) => {
      return { file, line, path: details.path?.length ? formatPath(details.path) : undefined, tag, message };
    },
  );
  return { modules, faults };
}
