import { getOrCreate } from '../common/collections.js';
import type { NamespaceScope } from '../xml/namespaces.js';
import type { Module, Unit } from './source/module.js';
import { splitPrefix } from './source/statement.js';
import type { ValueContext } from './types/type.js';

/** The modules of a schema, and what a prefix means in each encoding. */
export class ModuleSet {
  /** For canonical values, which name modules as JSON does. */
  readonly canonical: ValueContext = this.jsonContext(undefined);
  /** For values that were parsed before, perhaps under other modules. */
  readonly stored: ValueContext = { ...this.canonical, isStored: true };
  private readonly byName = new Map<string, Module>();
  private readonly byNamespace = new Map<string, Module>();
  private deviatingByName: ReadonlyMap<string, ReadonlySet<Module>> | undefined;

  constructor(readonly all: readonly Module[]) {
    for (const module of all) {
      if (this.byName.get(module.name)?.implemented) continue;
      this.byName.set(module.name, module);
      this.byNamespace.set(module.namespace, module);
    }
  }

  /** Of several revisions, the one that is implemented. */
  named(name: string): Module | undefined {
    return this.byName.get(name);
  }

  withNamespace(namespace: string): Module | undefined {
    return this.byNamespace.get(namespace);
  }

  /** The modules whose `deviation` statements change `module`. */
  deviating(module: Module): Module[] {
    this.deviatingByName ??= deviatingByName(this.all);
    return [...(this.deviatingByName.get(module.name) ?? [])];
  }

  xmlContext(scope: Pick<NamespaceScope, 'resolve'>): ValueContext {
    return {
      encoding: 'xml',
      moduleOf: (prefix) => this.withNamespace(scope.resolve(prefix) ?? ''),
      namespaceOf: (prefix) => scope.resolve(prefix),
    };
  }

  jsonContext(own: Module | undefined): ValueContext {
    return contextOf('json', (prefix) => (prefix === '' ? own : this.named(prefix)));
  }
}

function deviatingByName(modules: readonly Module[]): Map<string, Set<Module>> {
  const byName = new Map<string, Set<Module>>();
  for (const { root, prefixes, module } of modules.flatMap(({ implemented, units }) =>
    implemented ? units : [],
  )) {
    for (const { argument } of root.all('deviation')) {
      const target = prefixes.get(splitPrefix(argument.slice(argument.lastIndexOf('/') + 1))[0]);
      if (target) getOrCreate(byName, target.name, () => new Set<Module>()).add(module);
    }
  }
  return byName;
}

export function yangContext({ module, prefixes }: Unit): ValueContext {
  return contextOf('yang', (prefix) => (prefix === '' ? module : prefixes.get(prefix)));
}

function contextOf(encoding: ValueContext['encoding'], moduleOf: ValueContext['moduleOf']): ValueContext {
  return { encoding, moduleOf, namespaceOf: (prefix) => moduleOf(prefix)?.namespace };
}
