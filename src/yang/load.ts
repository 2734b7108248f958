import { join } from 'node:path';
import { isStackOverflow, UserError, type Warn } from '../common/errors.js';
import { filesAt } from '../common/folders.js';
import { packagePath } from '../common/package-files.js';
import { compile } from './compile/compile.js';
import type { Schema } from './schema.js';
import { Diagnostics } from './source/diagnostics.js';
import { ModuleFinder, YANG_FILE } from './source/finder.js';
import { Linker } from './source/linker.js';
import { lint } from './source/lint.js';
import type { ModuleFile } from './source/module.js';
import type { NedPackage } from './source/ned-files.js';

export interface SchemaSources {
  /** Files and folders whose modules are implemented. */
  readonly paths: readonly string[];
  /** A NED package, whose modules are implemented too. */
  readonly ned?: NedPackage | undefined;
  /** Folders that only supply imports. The standard modules that ship with the package come last. */
  readonly importPaths?: readonly string[];
  /** Standard modules to implement as well. These copies win over any in `paths`. */
  readonly standardModules?: readonly string[];
  /** Each is `module:feature`. */
  readonly disabledFeatures?: readonly string[];
}

export const STANDARD_FOLDER = packagePath('yang/standard');

export function loadSchema(sources: SchemaSources, warn: Warn): Schema {
  try {
    return load(sources, warn);
  } catch (error) {
    // Typedefs, groupings, identities, features, imports and expressions are followed recursively, so a very
    // long chain of them overflows the stack.
    if (!isStackOverflow(error)) throw error;
    throw new UserError(
      'the modules have a chain of definitions, or an argument, that is too long to follow',
    );
  }
}

function load(sources: SchemaSources, warn: Warn): Schema {
  const diagnostics = new Diagnostics(warn);
  const { ned } = sources;
  const finder = new ModuleFinder(warn, ned?.contents);
  const paths = sources.paths.flatMap((path) => filesAt(path, YANG_FILE, '.yang'));
  const standard = (sources.standardModules ?? []).map((name) =>
    finder.read(join(STANDARD_FOLDER, `${name}.yang`)),
  );
  const given = [...paths, ...(ned?.modules ?? [])].flatMap(
    (path) => diagnostics.attempt(() => finder.read(path)) ?? [],
  );
  diagnostics.throwIfErrors();

  finder.addModules(standard);
  finder.addModules(given);
  for (const folder of sources.importPaths ?? []) finder.addFolder(folder);
  finder.addNeighboursOf(paths);
  finder.addFiles(ned?.others ?? []);
  finder.addFolder(STANDARD_FOLDER);

  const linker = new Linker(finder, diagnostics);
  const implement = (file: ModuleFile): void => {
    const chosen = finder.find(file.name) ?? file;
    if (chosen.revision !== file.revision) {
      diagnostics.warn(file.root, `not implemented, since revision ${chosen.revision} of ${file.name} is`);
    }
    linker.link(chosen).implemented = true;
  };
  for (const file of [...given, ...standard]) {
    diagnostics.attempt(() => implement(file.root.keyword === 'module' ? file : linker.ownerOf(file)));
  }
  diagnostics.throwIfErrors();

  const included = new Set(linker.modules.flatMap(({ units }) => units.map(({ name }) => name)));
  for (const { root, name } of given) {
    if (!included.has(name)) diagnostics.warn(root, `no module includes ${name}`);
  }
  for (const unit of linker.modules.flatMap(({ units }) => units)) {
    if (given.some(({ root }) => root === unit.root)) lint(unit, diagnostics);
  }
  return compile(linker.modules, sources.disabledFeatures ?? [], diagnostics);
}
