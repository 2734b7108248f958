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

export interface AnnouncedModule {
  readonly name: string;
  readonly revision?: string | undefined;
  /** The features that are on. Without this, all are. */
  readonly features?: readonly string[] | undefined;
}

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
  /** Takes modules that break the rules of YANG, and leaves out those that still do not compile. */
  readonly lenient?: boolean | undefined;
  /** The modules that a device announces. Only these are implemented, with their revisions and features. */
  readonly capabilities?: readonly AnnouncedModule[] | undefined;
  /** Names of modules that are not implemented. `*` stands for any text. */
  readonly exclude?: readonly string[] | undefined;
  /** Lists every warning, in place of a summary. */
  readonly allWarnings?: boolean | undefined;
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
