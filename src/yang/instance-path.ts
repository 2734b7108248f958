import { didYouMean, quote } from '../common/wording.js';
import {
  childrenOf,
  type DataNode,
  keyLeavesOf,
  type RootNode,
  type SchemaNode,
  type TypedNode,
} from './nodes.js';
import { describeRejection, quoteKeys, type Secrets, shownValue } from './secrets/mask.js';
import { IDENTIFIER, splitPrefix } from './source/statement.js';
import { type Namespaces, Rejection, type ValueContext } from './types/type.js';
import { textOf } from './types/value.js';

export interface PathStep {
  readonly schema: DataNode;
  /** A list entry's keys, a leaf-list entry's value, or the position in a list that has no key. */
  readonly keys: readonly string[];
}

/** The path from the root to a node. A last step without keys stands for a whole list. */
export type InstancePath = readonly PathStep[];

const NAME = `(?:${IDENTIFIER}:)?${IDENTIFIER}`;
const PREDICATE = String.raw`\[\s*(?:(${NAME}|\.)\s*=\s*("[^"]*"|'[^']*')|([1-9]\d*))\s*\]`;
const STEP = new RegExp(`/(${NAME})((?:${PREDICATE})*)`, 'gy');
const PREDICATES = new RegExp(PREDICATE, 'gy');

/** A path for people: as RFC 7951 section 6.11 writes it, with secrets masked. Two paths may look the same. */
export function formatPath(path: InstancePath, secrets?: Secrets): string {
  return format(
    path,
    (node) => node.memberName,
    (leaf, value) => shownValue(leaf, value, secrets),
  );
}

/** The canonical form, secrets included. It is for the wire, for stored values and for telling paths apart. */
export function formatUnmaskedPath(path: InstancePath): string {
  return format(
    path,
    (node) => node.memberName,
    (_, value) => textOf(value),
  );
}

/** As RFC 7950 section 9.13.2 writes it, noting the prefixes that it needs in `namespaces`. */
export function formatUnmaskedXmlPath(path: InstancePath, namespaces: Namespaces): string {
  const name = ({ module, name }: DataNode): string => {
    namespaces.set(module.prefix, module.namespace);
    return `${module.prefix}:${name}`;
  };
  return format(path, name, (leaf, value) => leaf.type.toXml(value, namespaces));
}

/** The predicates of one step, for the `key` attribute of RFC 7950 section 7.8.6. */
export function formatXmlPredicates(step: PathStep, namespaces: Namespaces): string {
  return formatUnmaskedXmlPath([step], namespaces).replace(/^[^[]*/, '');
}

function format(
  path: InstancePath,
  name: (node: DataNode) => string,
  spell: (leaf: TypedNode, value: string) => string,
): string {
  const predicate = (schema: DataNode, value: string, index: number): string => {
    if (schema.kind === 'leaf-list') return `[.=${xpathLiteral(spell(schema, value))}]`;
    const key = schema.kind === 'list' ? schema.keys[index] : undefined;
    return key ? `[${name(key)}=${xpathLiteral(spell(key, value))}]` : `[${value}]`;
  };
  const steps = path.map(
    ({ schema, keys }) => name(schema) + keys.map((v, i) => predicate(schema, v, i)).join(''),
  );
  return `/${steps.join('/')}`;
}

/** XPath 1.0 has no escapes, so a text with both kinds of quote needs `concat()`. */
export function xpathLiteral(text: string): string {
  if (!text.includes("'")) return `'${text}'`;
  if (!text.includes('"')) return `"${text}"`;
  return `concat('${text.replaceAll("'", `', "'", '`)}')`;
}

/** Reads an instance identifier (RFC 7950 section 9.13). */
export function parsePath(text: string, root: RootNode, context: ValueContext): InstancePath | Rejection {
  const matches = [...text.matchAll(STEP)];
  if (text === '' || matches.map(([step]) => step).join('') !== text) {
    return new Rejection("is not a path of the form /prefix:name[prefix:key='value']/...");
  }
  const path: PathStep[] = [];
  for (const [, name = '', predicates = ''] of matches) {
    const schema = findChild(path.at(-1)?.schema ?? root, name, context);
    if (schema instanceof Rejection) return schema;
    const keys = parseKeys(predicates, schema, context);
    if (keys instanceof Rejection) return keys;
    path.push({ schema, keys });
  }
  return path;
}

function findChild(parent: SchemaNode, reference: string, context: ValueContext): DataNode | Rejection {
  const [prefix, name] = splitPrefix(reference);
  const inherited = context.encoding === 'json' ? parent.module : undefined;
  const module = prefix === '' ? inherited : context.moduleOf(prefix);
  if (!module) return new Rejection(`has no ${prefix ? 'known ' : ''}prefix on ${quote(reference)}`);
  const children = childrenOf(parent).filter((child) => child.module.name === module.name);
  const names = children.map((child) => child.name);
  return (
    children[names.indexOf(name)] ??
    new Rejection(`names ${quote(reference)}, which is not in the schema there${didYouMean(name, names)}`)
  );
}

/** Reads the predicates that pick one entry of `schema`, and gives its keys in key order. */
export function parseKeys(text: string, schema: DataNode, context: ValueContext): string[] | Rejection {
  const predicates = [...text.matchAll(PREDICATES)];
  const leaves = keyLeavesOf(schema);
  if (schema.kind === 'list' && leaves.length === 0) {
    const position = predicates.length === 1 ? predicates[0]?.[3] : undefined;
    return position ? [position] : new Rejection(`must give a position in ${schema.name}`);
  }
  const names = leaves.map((leaf) => (leaf === schema ? '.' : leaf.name));
  const mismatch = new Rejection(
    leaves.length > 0
      ? `must pick an entry of ${schema.name} by ${names.map((name) => `[${name}='...']`).join('')}`
      : `has a predicate on ${schema.name}, which is not a list`,
  );
  if (predicates.length !== leaves.length || predicates.map(([whole]) => whole).join('') !== text) {
    return mismatch;
  }
  const keys: string[] = [];
  for (const leaf of leaves) {
    const isFor = (name = ''): boolean => (name === '.' ? schema : findChild(schema, name, context)) === leaf;
    const quoted = predicates.find(([, name]) => isFor(name))?.[2];
    if (quoted === undefined) return mismatch;
    const value = leaf.type.parse(quoted.slice(1, -1), context);
    if (value instanceof Rejection) {
      return new Rejection(`has the ${describeRejection(leaf, quoted.slice(1, -1), value, ', which ')}`);
    }
    keys.push(value);
  }
  return keys;
}

/** The last node of a path, as a message calls it. */
export function nameOf(path: InstancePath): string {
  const step = path.at(-1);
  return step ? [step.schema.name, ...quoteKeys(step.schema, step.keys)].join(' ') : 'the configuration';
}
