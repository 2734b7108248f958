import { basename } from 'node:path';
import { compareStrings, groupBy } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import type { Schema } from '../yang/schema.js';
import { Diagnostics } from '../yang/source/diagnostics.js';
import { ModuleFinder, YANG_FILE } from '../yang/source/finder.js';
import type { Module } from '../yang/source/module.js';
import type { NedPackage } from '../yang/source/ned-files.js';

export const TYPE_MODULES = ['ietf-inet-types', 'ietf-yang-types'];
export const EXTENSION_MODULES = ['tailf-common', 'tailf-meta-extensions', 'tailf-cli-extensions'];

/** Whether NSO has the module built in. A NED may hold the other `tailf-*` modules, which are the device's. */
export const isBuiltIntoNso = (name: string): boolean =>
  TYPE_MODULES.includes(name) || EXTENSION_MODULES.includes(name);

export const moduleNameOfFile = (file: string): string => YANG_FILE.exec(basename(file))?.[1] ?? file;

export const filesOf = ({ units }: Module): string[] => units.map(({ root }) => root.file);

/** The modules of `schema` that the package supplies. */
export function ownModules(ned: NedPackage, { modules }: Schema): Module[] {
  const files = new Set(ned.modules);
  return modules.all.filter(
    (module) =>
      module.implemented && !isBuiltIntoNso(module.name) && filesOf(module).some((file) => files.has(file)),
  );
}

export interface Revision {
  readonly file: string;
  readonly revision: string | undefined;
}

/** The modules that a package has in several files, each with the newest first. */
export function repeatedModules(ned: NedPackage): Map<string, Revision[]> {
  const finder = new ModuleFinder(new Diagnostics(false, true), ned.contents);
  const read = (file: string): Revision[] => {
    try {
      return [{ file, revision: finder.read(file).revision }];
    } catch (error) {
      // The file stays among the package's modules, so compiling them reports it.
      if (error instanceof UserError) return [];
      throw error;
    }
  };
  const newestFirst = (a: Revision, b: Revision): number =>
    compareStrings(b.revision ?? '', a.revision ?? '');
  return new Map(
    [...groupBy(ned.modules, moduleNameOfFile)]
      .filter(([, files]) => files.length > 1)
      .map(([name, files]) => [name, files.flatMap(read).sort(newestFirst)]),
  );
}

/** Of several revisions of a module, keeps the wanted one, or else the newest. The others only supply imports. */
export function withOneRevision(ned: NedPackage, wanted: (name: string) => string | undefined): NedPackage {
  const spare = [...repeatedModules(ned)].flatMap(([name, revisions]) => {
    const kept =
      revisions.find(({ revision }) => revision !== undefined && revision === wanted(name)) ?? revisions[0];
    return revisions.filter((each) => each !== kept).map(({ file }) => file);
  });
  return {
    ...ned,
    modules: ned.modules.filter((file) => !spare.includes(file)),
    others: [...spare, ...ned.others],
  };
}
