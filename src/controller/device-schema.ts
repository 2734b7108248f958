import type { Warn } from '../common/errors.js';
import type { DeviceModules } from '../netconf/client/download-modules.js';
import { loadSchema, type SchemaSources } from '../yang/load.js';
import type { Schema } from '../yang/schema.js';
import type { NedPackage } from '../yang/source/ned-files.js';
import { moduleNameOf } from '../yang/source/selection.js';

/** The files that a device gave, in the form in which the loader takes modules from memory. */
export function packageOf(files: DeviceModules['files']): NedPackage {
  const contents = new Map(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]));
  return { modules: [...contents.keys()], others: [], contents };
}

/** Loads a device's modules leniently, with the features that it announces. Warns only of those left out. */
export function schemaOfModules(
  { files, features }: DeviceModules,
  warn: Warn,
  importPaths: readonly string[] = [],
): Schema {
  const ned = packageOf(files);
  const capabilities = ned.modules
    .map(moduleNameOf)
    .map((name) => ({ name, features: Object.hasOwn(features, name) ? features[name] : undefined }));
  return loadWhatCompiles({ paths: [], ned, importPaths, capabilities }, warn);
}

/** Real devices have modules that do not compile. These are left out with a warning, as are their importers. */
export function loadWhatCompiles(sources: SchemaSources, warn: Warn): Schema {
  return loadSchema(
    { ...sources, lenient: true, warnsOnlyOf: 'left-out', summarizeWarnings: false },
    (warning) => warn(`a module of the device is left out: ${warning}`),
  );
}
