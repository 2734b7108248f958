import { createHash } from 'node:crypto';
import { compareStrings } from '../common/collections.js';
import type { Schema } from '../yang/schema.js';
import type { Module, Unit } from '../yang/source/module.js';

interface Revision {
  readonly name: string;
  readonly revision: string;
}

/** An entry of `/modules-state/module` (RFC 7895). */
export interface ModuleEntry extends Revision {
  readonly namespace: string;
  readonly feature: readonly string[];
  readonly deviation: readonly Revision[];
  readonly 'conformance-type': 'implement' | 'import';
  readonly submodule: readonly Revision[];
}

export interface YangLibrary {
  /** Each comes after those that it imports, since some clients load them in this order. */
  readonly modules: readonly ModuleEntry[];
  /** It changes with the modules, and with nothing else. */
  readonly moduleSetId: string;
  /** The modules and submodules that `get-schema` serves. */
  readonly units: readonly Unit[];
}

export function yangLibraryOf(schema: Schema): YangLibrary {
  const revisionOf = ({ name, revision = '' }: Module | Unit): Revision => ({ name, revision });
  const real = schema.modules.all
    .filter(({ isPlaceholder }) => !isPlaceholder)
    .sort((a, b) => compareStrings(a.name, b.name) || compareStrings(a.revision ?? '', b.revision ?? ''));
  const entryOf = (module: Module): ModuleEntry => ({
    ...revisionOf(module),
    namespace: module.namespace,
    feature: schema.features.enabledIn(module),
    deviation: schema.modules.deviating(module).map(revisionOf),
    'conformance-type': module.implemented ? 'implement' : 'import',
    submodule: module.units.slice(1).map(revisionOf),
  });
  const moduleSetId = createHash('sha256')
    .update(JSON.stringify(real.map(entryOf)))
    .digest('hex')
    .slice(0, 32);
  // Two revisions of a module can share a submodule.
  const units = new Map(
    real.flatMap((module) => module.units).map((unit) => [`${unit.name}@${unit.revision}`, unit]),
  );
  return { modules: importsFirst(real).map(entryOf), moduleSetId, units: [...units.values()] };
}

function importsFirst(modules: readonly Module[]): Module[] {
  const waiting = new Set(modules);
  const ordered: Module[] = [];
  const place = (module: Module): void => {
    if (!waiting.delete(module)) return;
    for (const { prefixes } of module.units) for (const imported of prefixes.values()) place(imported);
    ordered.push(module);
  };
  for (const module of modules) place(module);
  return ordered;
}
