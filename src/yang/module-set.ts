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
    const deviates = ({ root, prefixes }: Unit): boolean =>
      root.all('deviation').some(({ argument }) => {
        const [prefix] = splitPrefix(argument.slice(argument.lastIndexOf('/') + 1));
        return prefixes.get(prefix)?.name === module.name;
      });
    return this.all.filter(({ implemented, units }) => implemented && units.some(deviates));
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

export function yangContext({ module, prefixes }: Unit): ValueContext {
  return contextOf('yang', (prefix) => (prefix === '' ? module : prefixes.get(prefix)));
}

function contextOf(encoding: ValueContext['encoding'], moduleOf: ValueContext['moduleOf']): ValueContext {
  return { encoding, moduleOf, namespaceOf: (prefix) => moduleOf(prefix)?.namespace };
}
