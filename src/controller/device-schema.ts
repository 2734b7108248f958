import type { Warn } from '../common/errors.js';
import type { DeviceModules } from '../netconf/client/download-modules.js';
import { loadSchema } from '../yang/load.js';
import type { Schema } from '../yang/schema.js';
import { InvalidModules } from '../yang/source/diagnostics.js';
import type { NedPackage } from '../yang/source/ned-files.js';
import { moduleNameOf } from '../yang/source/selection.js';
import type { YangError } from '../yang/source/statement.js';

export interface Compiled {
  readonly schema: Schema;
  /** The YANG files that compiled. */
  readonly files: readonly string[];
  /** Each is `module:feature`. */
  readonly disabledFeatures: readonly string[];
}

type Load = (ned: NedPackage, disabledFeatures: readonly string[]) => Schema;

/** Loads a device's modules leniently, with the features that it announces. Warns only of those left out. */
export function schemaOfModules(
  { files, features }: DeviceModules,
  warn: Warn,
  importPaths: readonly string[] = [],
): Schema {
  const contents = new Map(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]));
  const modules = [...contents.keys()];
  const capabilities = modules
    .map(moduleNameOf)
    .map((name) => ({ name, features: Object.hasOwn(features, name) ? features[name] : undefined }));
  return loadSchema(
    {
      paths: [],
      ned: { modules, others: [], contents },
      importPaths,
      capabilities,
      lenient: true,
      warnsOnlyOf: 'left-out',
    },
    (warning) => warn(`a module of the device is left out: ${warning}`),
  );
}

/** Real devices have modules that do not compile. These are left out, with those that import them. */
export function compileDeviceModules({ files, features }: DeviceModules, load: Load, warn: Warn): Compiled {
  const contents = new Map(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]));
  return compileWhatCompiles(
    { modules: [...contents.keys()], others: [], contents },
    features,
    load,
    ({ message }) => warn(`a module of the device is left out: ${message}`),
  );
}

/** Compiles with the features that a device announces. Files with an error are reported and left out. */
export function compileWhatCompiles(
  ned: NedPackage,
  features: DeviceModules['features'],
  load: Load,
  onLeftOut: (error: YangError) => void,
): Compiled {
  for (;;) {
    try {
      const whole = load(ned, []);
      const disabledFeatures = whole.modules.all.flatMap((module) => {
        const enabled = Object.hasOwn(features, module.name) ? features[module.name] : undefined;
        const off = module
          .statements('feature')
          .filter(({ argument }) => enabled?.includes(argument) === false);
        return off.map(({ argument }) => `${module.name}:${argument}`);
      });
      return {
        schema: disabledFeatures.length > 0 ? load(ned, disabledFeatures) : whole,
        files: ned.modules,
        disabledFeatures,
      };
    } catch (error) {
      const errors =
        error instanceof InvalidModules
          ? error.errors.filter(({ location }) => ned.modules.includes(location.file))
          : [];
      if (errors.length === 0) throw error;
      errors.forEach(onLeftOut);
      ned = {
        ...ned,
        modules: ned.modules.filter((file) => !errors.some(({ location }) => location.file === file)),
      };
    }
  }
}
