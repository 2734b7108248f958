import { basename } from 'node:path';
import { formatLocation } from '../../common/errors.js';
import { type AnnouncedModules, featuresOf } from '../../netconf/client/announced-modules.js';
import { loadSchema } from '../../yang/load.js';
import type { Schema } from '../../yang/schema.js';
import { InvalidModules } from '../../yang/source/diagnostics.js';
import type { Module } from '../../yang/source/module.js';
import type { NedPackage } from '../../yang/source/ned-files.js';
import type { YangError } from '../../yang/source/statement.js';
import {
  filesOf,
  isBuiltIntoNso,
  moduleNameOfFile,
  ownModules,
  repeatedModules,
  withOneRevision,
} from '../package-modules.js';
import { unsupportedByNso } from './nso-compiler.js';
import { error, type Finding, warning } from './report.js';

export interface CompiledPackage {
  /** The schema of all the modules that compile. */
  readonly whole: Schema;
  /** The schema of the modules that the device also announces. NSO manages only those. */
  readonly managed: Schema;
  /** The package's own modules in `whole`. */
  readonly modules: readonly Module[];
  /** The names of the modules that do not compile. */
  readonly broken: ReadonlySet<string>;
  readonly findings: readonly Finding[];
}

/** Compiles a NED with the features of a device, and says what stands in the way of building it. */
export function compilePackage(
  given: NedPackage,
  importPaths: readonly string[],
  announced: AnnouncedModules,
): CompiledPackage {
  // Of several revisions, NSO uses the one that the device announces.
  const ned = withOneRevision(given, (name) => announced.get(name)?.revision);
  const findings: Finding[] = [];
  const broken = new Set<string>();
  const onError = ({ problem, location }: YangError): void => {
    const missing = /^(?:sub)?module ([^\s@]+)\S* is not found/.exec(problem)?.[1];
    const message = missing && broken.has(missing) ? `it needs ${missing}, which does not compile` : problem;
    findings.push(error('compile', formatLocation(location), message));
    broken.add(moduleNameOfFile(location.file));
  };
  let warnings: string[] = [];
  const enabledFeatures = featuresOf(announced);
  const load = (part: NedPackage): Schema => {
    warnings = [];
    return loadSchema({ paths: [], ned: part, importPaths, enabledFeatures }, (text) => warnings.push(text));
  };
  // Not lenient, since each error is a finding, and NSO's build would stop at it.
  const compile = (part: NedPackage): Schema => {
    try {
      return load(part);
    } catch (thrown) {
      if (!(thrown instanceof InvalidModules) || part.modules.length === 0) throw thrown;
      const own = thrown.errors.filter(({ location }) => part.modules.includes(location.file));
      (own.length > 0 ? own : thrown.errors).forEach(onError);
      // If the error is in a file that only supplies imports, leaving out some of the modules cannot help.
      const isBroken = (file: string): boolean =>
        own.length === 0 || own.some(({ location }) => location.file === file);
      for (const file of part.modules.filter(isBroken)) broken.add(moduleNameOfFile(file));
      return compile({ ...part, modules: part.modules.filter((file) => !isBroken(file)) });
    }
  };

  // The build compiles the other revisions too.
  for (const file of given.modules.filter((each) => !ned.modules.includes(each))) {
    try {
      load({ ...ned, modules: [file], others: [...ned.modules, ...ned.others] });
    } catch (thrown) {
      if (!(thrown instanceof InvalidModules)) throw thrown;
      const own = thrown.errors.filter(({ location }) => location.file === file);
      findings.push(
        ...own.map(({ location, problem }) => error('compile', formatLocation(location), problem)),
      );
    }
  }
  const whole = compile(ned);
  for (const text of warnings) {
    const [, place = '', message = text] = /^(.*?:\d+): (.*)$/s.exec(text) ?? [];
    findings.push(warning('compile', place, message));
  }
  const modules = ownModules(ned, whole);
  const shared = modules.filter(({ name }) => announced.has(name));
  const managed =
    shared.length === modules.length
      ? whole
      : compile({ ...ned, modules: shared.flatMap(filesOf), others: [...ned.modules, ...ned.others] });
  return {
    whole,
    managed,
    modules,
    broken,
    findings: [...findings, ...fileFindings(given), ...buildFindings(ned, whole)],
  };
}

function fileFindings(ned: NedPackage): Finding[] {
  const builtIn = ned.modules
    .filter((file) => isBuiltIntoNso(moduleNameOfFile(file)))
    .map((file) =>
      error('build', file, `NSO brings ${moduleNameOfFile(file)} itself; take it out of the package`),
    );
  const twice = [...repeatedModules(ned)].flatMap(([name, revisions]) =>
    revisions.flatMap((each, index) => {
      const twin = revisions
        .slice(0, index)
        .find(({ file, revision }) => revision === each.revision || basename(file) === basename(each.file));
      return twin
        ? error(
            'build',
            each.file,
            `${name} is also in ${twin.file}; a NED holds each revision once, as ${name}@DATE.yang`,
          )
        : [];
    }),
  );
  return [...builtIn, ...twice];
}

function buildFindings(ned: NedPackage, { modules }: Schema): Finding[] {
  const findings: Finding[] = [];
  const files = new Set([...ned.modules, ...ned.others]);
  for (const own of modules.all.flatMap(({ units }) => units)) {
    const { root, name, prefixes, module: owner } = own;
    if (!ned.modules.includes(root.file)) continue;
    findings.push(...unsupportedByNso(own));
    if (moduleNameOfFile(root.file) !== name) {
      findings.push(error('build', root.file, `it holds ${name}, so the build looks for ${name}.yang`));
    }
    const needed = [...[...prefixes.values()].flatMap(({ units }) => units.slice(0, 1)), ...owner.units];
    for (const statement of [...root.all('import'), ...root.all('include')]) {
      const { argument, location } = statement;
      if (
        isBuiltIntoNso(argument) ||
        argument.startsWith('tailf-') ||
        needed.some((unit) => unit.name === argument && files.has(unit.root.file))
      ) {
        continue;
      }
      findings.push(
        /^(?:ietf|iana)-/.test(argument)
          ? warning(
              'build',
              location,
              `${argument} is not in the package, so the build works only if NSO has it`,
            )
          : error('build', location, `${argument} is not in the package, so the build will not find it`),
      );
    }
  }
  return findings;
}
