import { basename } from 'node:path';
import { formatLocation } from '../../common/errors.js';
import { compileWhatCompiles } from '../../controller/device-schema.js';
import { type AnnouncedModules, featuresOf } from '../../netconf/client/announced-modules.js';
import { loadSchema } from '../../yang/load.js';
import type { Schema } from '../../yang/schema.js';
import { InvalidModules } from '../../yang/source/diagnostics.js';
import { YANG_FILE } from '../../yang/source/finder.js';
import type { Module } from '../../yang/source/module.js';
import type { NedPackage } from '../../yang/source/ned-files.js';
import type { YangError } from '../../yang/source/statement.js';
import { error, type Finding, warning } from './report.js';

export const TYPE_MODULES = ['ietf-inet-types', 'ietf-yang-types'];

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

const nameOf = (file: string): string => YANG_FILE.exec(basename(file))?.[1] ?? file;
const comesWithNso = (name: string): boolean => TYPE_MODULES.includes(name) || name.startsWith('tailf-');

/** Compiles a NED with the features of a device, and says what stands in the way of building it. */
export function compilePackage(
  ned: NedPackage,
  importPaths: readonly string[],
  announced: AnnouncedModules,
): CompiledPackage {
  const findings: Finding[] = [];
  const broken = new Set<string>();
  const onError = ({ problem, location }: YangError): void => {
    const missing = /^(?:sub)?module ([^\s@]+)\S* is not found/.exec(problem)?.[1];
    const message = missing && broken.has(missing) ? `it needs ${missing}, which does not compile` : problem;
    findings.push(error('compile', formatLocation(location), message));
    broken.add(nameOf(location.file));
  };
  let warnings: string[] = [];
  const load = (part: NedPackage, disabledFeatures: readonly string[]): Schema => {
    warnings = [];
    return loadSchema({ paths: [], ned: part, importPaths, disabledFeatures }, (text) => warnings.push(text));
  };
  const compile = (part: NedPackage): Schema => {
    try {
      return compileWhatCompiles(part, featuresOf(announced), load, onError).schema;
    } catch (thrown) {
      // The error is in a file that only supplies imports, so leaving out one of the NED's modules cannot
      // help.
      if (!(thrown instanceof InvalidModules)) throw thrown;
      thrown.errors.forEach(onError);
      for (const file of part.modules) broken.add(nameOf(file));
      return load({ ...part, modules: [] }, []);
    }
  };

  const whole = compile(ned);
  for (const text of warnings) {
    const [, place = '', message = text] = /^(.*?:\d+): (.*)$/s.exec(text) ?? [];
    findings.push(warning('compile', place, message));
  }
  const filesOf = ({ units }: Module): string[] => units.map(({ root }) => root.file);
  const modules = whole.modules.all.filter(
    (module) =>
      module.implemented &&
      !comesWithNso(module.name) &&
      filesOf(module).some((file) => ned.modules.includes(file)),
  );
  const shared = modules.filter(({ name }) => announced.has(name));
  const managed =
    shared.length === modules.length
      ? whole
      : compile({ ...ned, modules: shared.flatMap(filesOf), others: [...ned.modules, ...ned.others] });
  return { whole, managed, modules, broken, findings: [...findings, ...buildFindings(ned, whole)] };
}

function buildFindings(ned: NedPackage, { modules }: Schema): Finding[] {
  const findings = ned.modules.flatMap((file) => {
    const name = nameOf(file);
    if (comesWithNso(name)) {
      return error('build', file, `NSO brings ${name} itself; take it out of the package`);
    }
    const first = ned.modules.find((other) => nameOf(other) === name);
    return first === file
      ? []
      : error('build', file, `${name} is also in ${first}; a NED holds one revision of it`);
  });
  const files = new Set([...ned.modules, ...ned.others]);
  for (const { root, name, prefixes, module: owner } of modules.all.flatMap(({ units }) => units)) {
    if (!ned.modules.includes(root.file)) continue;
    if (nameOf(root.file) !== name) {
      findings.push(error('build', root.file, `it holds ${name}, so the build looks for ${name}.yang`));
    }
    const needed = [...[...prefixes.values()].flatMap(({ units }) => units.slice(0, 1)), ...owner.units];
    for (const statement of [...root.all('import'), ...root.all('include')]) {
      const { argument, location } = statement;
      if (
        comesWithNso(argument) ||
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
