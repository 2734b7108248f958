import { childrenOf, type DataNode, isInner, type SchemaNode, type TypedNode } from '../../yang/nodes.js';
import { splitPrefix } from '../../yang/source/statement.js';

/** How a product's REST clients and files depart from its schema. None of this applies to NETCONF. */
export interface Dialect {
  /** Other names of nodes. They count only where no node has the name itself. */
  readonly aliases: ReadonlyMap<string, string>;
  /** The name under which JSON knows a module, by its own name. */
  readonly moduleNames: ReadonlyMap<string, string>;
  /** The namespace under which XML replies give a module, by its own name. */
  readonly namespaces?: ReadonlyMap<string, string>;
  /** Corrects the spelling of a value before it is parsed. */
  respell(node: TypedNode, text: string): string;
  /** Whether creating an entry that exists updates it. */
  upserts(node: DataNode): boolean;
  /** The part of a URL before `/api`, such as the device's name when a lab has several. */
  readonly urlPrefix?: string;
}

export const NO_DIALECT: Dialect = {
  aliases: new Map(),
  moduleNames: new Map(),
  respell: (_, text) => text,
  upserts: () => false,
};

/** A child by `name`, `module:name` or `prefix:name`. A bare name that several have means the parent's module. */
export function findChild(
  parent: SchemaNode,
  reference: string,
  { aliases, moduleNames }: Dialect,
): DataNode | undefined {
  const [qualifier, given] = splitPrefix(reference);
  const named = (name: string): readonly DataNode[] =>
    isInner(parent) ? parent.content.named(name) : childrenOf(parent);
  const namesakes = named(given).length > 0 ? named(given) : named(aliases.get(given) ?? given);
  if (qualifier === '') {
    // The protocol's modules have top-level state, which must not make a user's node of that name ambiguous.
    const likely =
      parent.kind === 'root' && namesakes.length > 1 ? namesakes.filter(({ config }) => config) : namesakes;
    return likely.length === 1 ? likely[0] : likely.find(({ module }) => module === parent.module);
  }
  return (
    namesakes.find(({ module }) => module.name === qualifier) ??
    namesakes.find(({ module }) => module.prefix === qualifier || moduleNames.get(module.name) === qualifier)
  );
}
