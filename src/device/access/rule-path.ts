import { didYouMean, quote } from '../../common/wording.js';
import { type DataNode, isInner, keyLeavesOf, type SchemaNode, type TypedNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { describeRejection } from '../../yang/secrets/mask.js';
import { IDENTIFIER, splitPrefix } from '../../yang/source/statement.js';
import { decodePrefixes } from '../../yang/types/prefixes.js';
import { Rejection, type ValueContext } from '../../yang/types/type.js';
import { splitNote } from '../../yang/types/value.js';

export interface RuleStep {
  /** A data node, the input of an action, or a notification. */
  readonly node: DataNode;
  /** Only the keys that the path gives. An undefined value stands for `$USER`. */
  readonly keys: readonly { readonly leaf: TypedNode; readonly value: string | undefined }[];
}

/** The `path` of a rule. It is empty for `/`, which stands for all data. */
export type RulePath = readonly RuleStep[];

const NAME = `(?:${IDENTIFIER}:)?${IDENTIFIER}`;
const PREDICATE = String.raw`\[\s*(${NAME}|\.)\s*=\s*("[^"]*"|'[^']*'|\$USER)\s*\]`;
const STEP = new RegExp(String.raw`\s*/(${NAME})((?:\s*${PREDICATE})*)`, 'gy');
const PREDICATES = new RegExp(PREDICATE, 'g');

/**
 * Reads a stored `node-instance-identifier` (RFC 8341 section 3.5.2). A prefix that the XML did not declare may be
 * the name or the prefix of a module, and a name that is not ambiguous needs none.
 */
export function parseRulePath(stored: string, { root, modules }: Schema): RulePath | Rejection {
  const [given, note] = splitNote(stored);
  const text = given.trim();
  if (text === '/') return [];
  const declared = decodePrefixes(note);
  const context = modules.xmlContext({
    resolve: (prefix) =>
      declared.get(prefix) ??
      modules.canonical.namespaceOf(prefix) ??
      modules.all.find((module) => module.prefix === prefix)?.namespace,
  });
  const matches = [...text.matchAll(STEP)];
  if (text === '' || matches.map(([step]) => step).join('') !== text) {
    return new Rejection("is not of the form /prefix:name[prefix:key='value']/..., nor a single /");
  }
  const path: RuleStep[] = [];
  for (const [, name = '', predicates = ''] of matches) {
    const node = findChild(path.at(-1)?.node ?? root, name, context);
    if (node instanceof Rejection) return node;
    const keys = parseKeys(predicates, node, context);
    if (keys instanceof Rejection) return keys;
    path.push({ node, keys });
  }
  return path;
}

/** Whether the entry with these keys is one that a step picks for `user`. */
export function picksEntry(step: RuleStep, keys: readonly string[], user: string): boolean {
  const leaves = keyLeavesOf(step.node);
  return step.keys.every(({ leaf, value = user }) => {
    const key = keys[leaves.indexOf(leaf)];
    return key !== undefined && leaf.type.isEqual(key, value);
  });
}

function findChild(parent: SchemaNode, reference: string, context: ValueContext): DataNode | Rejection {
  const [prefix, name] = splitPrefix(reference);
  const { children = [], operations = [], notifications = [] } = isInner(parent) ? parent.content : {};
  const all = [...children, ...operations.map(({ input }) => input), ...notifications];
  const named = all.filter((node) => node.name === name);
  const namespace = prefix === '' ? parent.module?.namespace : context.namespaceOf(prefix);
  if (prefix !== '' && namespace === undefined) {
    return new Rejection(`has no known prefix on ${quote(reference)}`);
  }
  const found =
    named.find(({ module }) => module.namespace === namespace) ??
    (prefix === '' && named.length === 1 ? named[0] : undefined);
  if (found && found.slot < 0 && parent.kind === 'root') {
    return new Rejection(`names ${name}, which is no data; use rpc-name or notification-name for it`);
  }
  if (found) return found;
  if (prefix === '' && named.length > 1) return new Rejection(`needs a prefix on ${quote(name)}`);
  const others = all.map((node) => node.name).filter((other) => other !== name);
  return new Rejection(
    `names ${quote(reference)}, which is not in the schema there${didYouMean(name, others)}`,
  );
}

function parseKeys(predicates: string, node: DataNode, context: ValueContext): RuleStep['keys'] | Rejection {
  const keys: RuleStep['keys'][number][] = [];
  for (const [, name = '', literal = ''] of predicates.matchAll(PREDICATES)) {
    const subject = name === '.' ? node : findChild(node, name, context);
    const leaf = keyLeavesOf(node).find((key) => key === subject);
    if (!leaf) return new Rejection(`compares ${quote(name)}, which is not a key of ${node.name}`);
    const text = literal.slice(1, -1);
    const value = literal === '$USER' ? undefined : leaf.type.parse(text, context);
    if (value instanceof Rejection) {
      return new Rejection(`has the ${describeRejection(leaf, text, value, ', which ')}`);
    }
    keys.push({ leaf, value });
  }
  return keys;
}
