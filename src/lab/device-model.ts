import type { Warn } from '../common/errors.js';
import { loadConfigFile } from '../data/config-file.js';
import { type Branch, EMPTY } from '../data/tree.js';
import { PROTOCOL_MODULES, UNSUPPORTED_FEATURES } from '../netconf/capabilities.js';
import { DEMO_FABRIC, VTS_MODULES } from '../vts/files.js';
import { loadSchema } from '../yang/load.js';
import type { Schema } from '../yang/schema.js';

/** What a device is made of: its modules, and the configuration that it starts with. */
export interface ModelOptions {
  /** Files and folders, in place of the VTS modules. */
  readonly yang: readonly string[];
  readonly yangPath: readonly string[];
  readonly disableFeature: readonly string[];
  readonly config?: string | undefined;
  readonly empty?: boolean | undefined;
}

export function loadDeviceSchema({ yang, yangPath, disableFeature }: ModelOptions, warn: Warn): Schema {
  const sources = {
    paths: yang.length > 0 ? yang : [VTS_MODULES],
    importPaths: yangPath,
    standardModules: PROTOCOL_MODULES,
    disabledFeatures: [...UNSUPPORTED_FEATURES, ...disableFeature],
  };
  return loadSchema(sources, warn);
}

/** An empty one is taken even where the modules have mandatory top-level nodes; see `Running`. */
export function firstConfiguration(
  { yang, config, empty }: ModelOptions,
  schema: Schema,
  warn: Warn,
): Branch {
  const file = config ?? (empty || yang.length > 0 ? undefined : DEMO_FABRIC);
  return file === undefined ? EMPTY : loadConfigFile(file, schema, warn);
}
