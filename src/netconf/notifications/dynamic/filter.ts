import { briefly } from '../../../common/work.js';
import { parseAnydata } from '../../../data/encoding/anydata.js';
import { type JsonNode, toJsonNode } from '../../../data/encoding/json-syntax.js';
import { defaultsModeOf } from '../../../data/filter/selected-tree.js';
import { selectSubtrees } from '../../../data/filter/subtree.js';
import { xpathFilter } from '../../../data/filter/xpath.js';
import type { Cursor } from '../../../data/tree/cursor.js';
import { asValue } from '../../../data/tree/tree.js';
import { descend, trimSpace, type XmlElement } from '../../../xml/element.js';
import { NamespaceScope } from '../../../xml/namespaces.js';
import type { ModuleSet } from '../../../yang/module-set.js';
import type { Filter } from '../../retrieval.js';
import { childrenIn, textIn } from './input.js';
import { SUBSCRIBED_NOTIFICATIONS_NAMESPACE } from './modules.js';

export type Target = 'stream' | 'datastore';

/** For each kind of target: the parameter that refers to a filter by name, and the list of `/filters` that has it. */
const NAMED = {
  stream: { parameter: 'stream-filter-name', list: 'stream-filter' },
  datastore: { parameter: 'selection-filter-ref', list: 'selection-filter' },
} as const;

export interface SubscriptionFilter {
  readonly select: Filter;
  /** How it is shown in `/subscriptions`. */
  readonly member: [name: string, value: JsonNode];
  /** If it is one of `/filters`: its name, and its definition when it was compiled. */
  readonly reference?: { readonly name: string; readonly definition: string };
}

/** The filter in the input of an rpc, if it has one. `element` is that input as it came, with its prefixes. */
export function readFilter(
  target: Target,
  input: Cursor,
  element: XmlElement,
): SubscriptionFilter | undefined {
  const name = textIn(input, NAMED[target].parameter);
  if (name !== undefined) return namedFilter(target, name, input.ancestorAt(0));
  return compile(target, input, descend(element, `${target}-xpath-filter`)[0]?.tag.scope);
}

/** Undefined if `running` has no filter of that name. Gives `known` back if its definition has not changed. */
export function namedFilter(
  target: Target,
  name: string,
  running: Cursor,
  known?: SubscriptionFilter,
): SubscriptionFilter | undefined {
  const { parameter, list } = NAMED[target];
  const [filters] = running.childrenNamed(SUBSCRIBED_NOTIFICATIONS_NAMESPACE, 'filters');
  const entry = childrenIn(filters, list).find(({ branch: [key] }) => key === name);
  if (!entry) return undefined;
  const definition = JSON.stringify(entry.branch);
  if (known?.reference?.definition === definition) return known;
  const select = compile(target, entry)?.select ?? ((root) => briefly(() => [root]));
  return { select, member: [parameter, toJsonNode(name)], reference: { name, definition } };
}

function compile(target: Target, holder: Cursor, scope?: NamespaceScope): SubscriptionFilter | undefined {
  const { modules } = holder.view.schema;
  const [subtree] = childrenIn(holder, `${target}-subtree-filter`);
  if (subtree) {
    const element = parseAnydata(asValue(subtree.data) ?? '');
    return {
      select: (root) => selectSubtrees(root, element.children, defaultsModeOf(root)),
      member: [subtree.localName, { kind: 'object', members: [], line: 1, element }],
    };
  }
  const name = `${target}-xpath-filter`;
  const xpath = textIn(holder, name);
  if (xpath === undefined) return undefined;
  // RFC 8639 section 4: the name of each module is a prefix, unless the XML declares that prefix.
  const byName = modules.all.map(({ name: prefix, namespace }): [string, string] => [prefix, namespace]);
  const prefixes = new NamespaceScope(new Map([...byName, ...(scope?.all() ?? [])]), NamespaceScope.initial);
  return {
    select: xpathFilter(xpath, prefixes, modules, { mayBeBoolean: target === 'stream' }),
    member: [name, toJsonNode(withModuleNames(trimSpace(xpath), prefixes, modules))],
  };
}

/** Replaces the prefixes outside of literals, so that the expression needs no declarations. */
function withModuleNames(xpath: string, scope: NamespaceScope, modules: ModuleSet): string {
  return xpath.replace(/'[^']*'|"[^"]*"|(?<![\w.-])([A-Za-z_][\w.-]*):(?!:)/g, (token, prefix?: string) => {
    const module = prefix === undefined ? undefined : modules.withNamespace(scope.resolve(prefix) ?? '');
    return module ? `${module.name}:` : token;
  });
}
