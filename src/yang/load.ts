import { basename, join } from 'node:path';
import { isStackOverflow, UserError, type Warn } from '../common/errors.js';
import { filesAt, filesIn } from '../common/folders.js';
import { type CheckedModules, digestOf } from './checked-modules.js';
import { compile } from './compile/compile.js';
import type { Schema } from './schema.js';
import { annotateStatements } from './source/annotations.js';
import { Diagnostics } from './source/diagnostics.js';
import { ModuleFinder, YANG_FILE } from './source/finder.js';
import { LeftOut } from './source/left-out.js';
import { Linker } from './source/linker.js';
import { lint } from './source/lint.js';
import type { Module, ModuleFile } from './source/module.js';
import type { NedPackage } from './source/ned-files.js';
import {
  type AnnouncedModule,
  type EnabledFeatures,
  featuresNotAmong,
  moduleNameOf,
  Selection,
} from './source/selection.js';
import { STANDARD_FOLDER } from './source/standard.js';
import { splitPrefix } from './source/statement.js';
import { listOf, summaryOf, type WarningKind } from './source/warnings.js';

export interface SchemaSources {
  /** Files and folders whose modules are implemented. */
  readonly paths: readonly string[];
  /** A NED package, whose modules are implemented too. */
  readonly ned?: NedPackage | undefined;
  /** Folders that only supply imports. The standard modules that ship with the package come last. */
  readonly importPaths?: readonly string[];
  /**
   * Standard modules to implement as well. The user's copy of one wins, if it is given or imported, unless it is
   * older than the revision in a name such as `ietf-yang-library@2019-01-04`.
   */
  readonly standardModules?: readonly string[];
  /** Each is `module:feature`. */
  readonly disabledFeatures?: readonly string[];
  /** The features that are on, by module. A module that is not named has all of its features. */
  readonly enabledFeatures?: EnabledFeatures | undefined;
  /** Holds the modules of `ned` to the rules of YANG, also where NSO's compiler does not. */
  readonly strictNed?: boolean | undefined;
  /** Takes modules that break the rules of YANG, and leaves out those that still do not compile. */
  readonly lenient?: boolean | undefined;
  /** The modules that a device announces. Only these are implemented, with their revisions and features. */
  readonly capabilities?: readonly AnnouncedModule[] | undefined;
  /** Names of modules that are not implemented. `*` stands for any text. */
  readonly exclude?: readonly string[] | undefined;
  /** Gives no warnings but those of this kind. */
  readonly warnsOnlyOf?: WarningKind;
  /** Gives a summary by kind in place of many warnings. */
  readonly summarizeWarnings?: boolean | undefined;
  readonly checked?: CheckedModules | undefined;
}

export function loadSchema(sources: SchemaSources, warn: Warn): Schema {
  const diagnostics = new Diagnostics(sources.lenient ?? false, hasNsoTolerance(sources));
  try {
    return load(sources, diagnostics);
  } catch (error) {
    // Typedefs, groupings, identities, features, imports and expressions are followed recursively, so a very
    // long chain of them overflows the stack.
    if (!isStackOverflow(error)) throw error;
    throw new UserError(
      'the modules have a chain of definitions, or an argument, that is too long to follow',
    );
  } finally {
    const warnings = diagnostics.warnings.filter(({ kind }) => kind === (sources.warnsOnlyOf ?? kind));
    for (const line of (sources.summarizeWarnings ? summaryOf : listOf)(warnings)) warn(line);
  }
}

function hasNsoTolerance({ ned, strictNed }: SchemaSources): boolean {
  return ned !== undefined && !strictNed;
}

function load(sources: SchemaSources, diagnostics: Diagnostics): Schema {
  const { ned } = sources;
  const standardFiles = (sources.standardModules ?? []).map((name) => join(STANDARD_FOLDER, `${name}.yang`));
  const standardModules = standardFiles.map(moduleNameOf);
  const selection = new Selection(sources.capabilities, sources.exclude ?? []);
  const leftOut = new LeftOut();
  const finder = new ModuleFinder(diagnostics, ned?.contents);
  const paths = sources.paths.flatMap((path) => filesAt(path, YANG_FILE, '.yang'));
  const givenPaths = [...paths, ...(ned?.modules ?? [])];
  const given = givenPaths.flatMap((path) => {
    const name = moduleNameOf(path);
    // A file that is not wanted is parsed only if something imports it, or if it may hold annotations.
    const isWanted = selection.isAnnounced(name) || /-ann(?:otations?)?$/.test(name);
    return isWanted && !selection.isExcluded(name)
      ? (leftOut.attempt(name, () => finder.read(path)) ?? [])
      : [];
  });

  finder.addModules(given, givenPaths);
  for (const folder of sources.importPaths ?? []) finder.addFolder(folder);
  finder.addNeighboursOf(paths);
  finder.addFiles(ned?.others ?? []);
  // A file with a revision in its name is found only by those who ask for that revision.
  finder.addFiles(filesIn(STANDARD_FOLDER, /^[^@]*\.yang$/, false));
  finder.addFolder(STANDARD_FOLDER);
  selection.checkExclusions(finder.names);
  const announced = findAnnounced(selection, finder, leftOut, diagnostics);

  const linker = new Linker(finder, leftOut, diagnostics);
  const picked = withLeastRevisions(
    [...given.filter((file) => selection.picks(file)), ...announced],
    standardFiles.filter((path) => YANG_FILE.exec(basename(path))?.[2]).map((path) => finder.read(path)),
    finder,
    diagnostics,
  );
  const implemented = picked.flatMap(
    (file) => leftOut.attempt(file.name, () => linker.implement(file)) ?? [],
  );
  for (const file of standardFiles.map((path) => protocolModule(path, linker, finder))) {
    linker.implement(file);
  }

  if (leftOut.errors.length > 0) {
    const isAnyLeft = implemented.some(({ isAnnotation }) => !isAnnotation);
    if (!diagnostics.isLenient || !isAnyLeft) diagnostics.refuse(leftOut.errors, isAnyLeft);
    leftOut.report(diagnostics, !sources.summarizeWarnings);
  }
  diagnostics.throwIfErrors();
  if (sources.capabilities && implemented.every(({ name }) => standardModules.includes(name))) {
    throw new UserError(
      'none of the modules that the capabilities name is found; give their folder with --yang',
    );
  }

  const { modules } = linker;
  const units = new Map(modules.flatMap((module) => module.units).map((unit) => [unit.root, unit]));
  const included = new Set([...units.values()].map(({ name }) => name));
  for (const { root, name } of new Set(picked)) {
    const unit = units.get(root);
    if (unit) lint(unit, diagnostics);
    else if (!included.has(name) && !leftOut.has(name)) diagnostics.warn(root, `no module includes ${name}`);
  }
  for (const module of modules) {
    module.isExcluded = selection.isExcluded(module.name) && !module.implemented;
    module.isAnnounced = selection.isAnnounced(module.name);
  }
  annotateStatements(modules, diagnostics);
  const disabled = [
    ...(sources.disabledFeatures ?? []).filter((feature) => !leftOut.has(splitPrefix(feature)[0])),
    ...featuresNotAmong(modules, sources.enabledFeatures ?? {}),
    // The features of the protocol are the server's own, whatever another device announces.
    ...modules.flatMap((module) =>
      standardModules.includes(module.name) ? [] : selection.featuresOffIn(module),
    ),
  ];
  return compileRemembering(modules, disabled, sources, diagnostics);
}

/** Modules that have passed their checks before are only built, and give the warnings that they gave then. */
function compileRemembering(
  modules: readonly Module[],
  disabled: readonly string[],
  sources: SchemaSources,
  diagnostics: Diagnostics,
): Schema {
  const { checked } = sources;
  if (!checked) return compile(modules, disabled, diagnostics, false);
  const digest = digestOf(modules, [disabled, diagnostics.isLenient, hasNsoTolerance(sources)]);
  const [earlier, first] = [checked.earlier[digest], diagnostics.warnings.length];
  for (const { text, kind } of earlier ?? []) diagnostics.note(text, kind);
  const schema = compile(modules, disabled, diagnostics, earlier !== undefined);
  checked.current[digest] = diagnostics.warnings.slice(first);
  return schema;
}

/** The files of the modules that a device implements. Their revisions become those that imports find. */
function findAnnounced(
  selection: Selection,
  finder: ModuleFinder,
  leftOut: LeftOut,
  diagnostics: Diagnostics,
): ModuleFile[] {
  return selection.announcedModules.flatMap(({ name, revision, isImportOnly }) => {
    if (isImportOnly) return [];
    const file = leftOut.attempt(name, () => finder.find(name, revision) ?? finder.find(name));
    if (!file) {
      if (!leftOut.has(name)) diagnostics.note(`module ${name} is announced, but not found`, 'absent');
      return [];
    }
    if (revision !== undefined && file.revision !== revision) {
      diagnostics.warn(file.root, `taken in place of revision ${revision}, which is announced`, 'revision');
    }
    finder.prefer(file);
    return [file];
  });
}

/** Drops the files that are older than one of `least`, and has imports find a revision that is new enough. */
function withLeastRevisions(
  files: readonly ModuleFile[],
  least: readonly ModuleFile[],
  finder: ModuleFinder,
  diagnostics: Diagnostics,
): ModuleFile[] {
  const replacementOf = ({ name, revision = '' }: ModuleFile): ModuleFile | undefined =>
    least.find((own) => own.name === name && revision < (own.revision ?? ''));
  const kept = files.filter((file) => !replacementOf(file));
  for (const own of least) {
    const copy = kept.find(({ name }) => name === own.name);
    const older = copy ? undefined : files.find(({ name }) => name === own.name);
    if (older) diagnostics.warn(older.root, `revision ${own.revision} is served in its place`, 'revision');
    if (!copy) finder.prefer(own);
    else if (finder.find(own.name)?.revision !== copy.revision) finder.prefer(copy);
  }
  return kept;
}

/** The user's copy of a module of the protocol if it is linked already, or else the file in this package. */
function protocolModule(path: string, linker: Linker, finder: ModuleFinder): ModuleFile {
  const [, name, least = ''] = YANG_FILE.exec(basename(path)) ?? [];
  const linked = linker.modules.filter((module) => module.name === name && (module.revision ?? '') >= least);
  const file =
    (linked.find(({ implemented }) => implemented) ?? linked.at(-1))?.units[0] ?? finder.read(path);
  finder.prefer(file);
  return file;
}

/** The modules that the sources ask for, told by the names of their files, so that nothing is parsed. */
export function givenModuleNames({ paths, ned, capabilities, exclude = [] }: SchemaSources): string[] {
  const selection = new Selection(capabilities, exclude);
  const files = [...paths.flatMap((path) => filesAt(path, YANG_FILE, '.yang')), ...(ned?.modules ?? [])];
  return [...files.map(moduleNameOf), ...selection.announcedModules.map(({ name }) => name)].filter(
    (name) => selection.isAnnounced(name) && !selection.isExcluded(name),
  );
}
