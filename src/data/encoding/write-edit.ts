import { getOrCreate } from '../../common/collections.js';
import { atOnce } from '../../common/work.js';
import { NETCONF_NAMESPACE, YANG_NAMESPACE } from '../../xml/namespaces.js';
import { attribute, declarations, escapeText } from '../../xml/writer.js';
import { xmlOfAnydata } from '../../yang/anydata-value.js';
import { formatXmlPredicates, type InstancePath } from '../../yang/instance-path.js';
import { type DataNode, isKeyLeaf, isTyped, keyLeavesOf } from '../../yang/nodes.js';
import type { Namespaces } from '../../yang/types/type.js';
import { type Anchor, type Diff, diffTrees, kindOf, type NodeDiff, subjectOf } from '../diff/diff.js';
import { EMPTY, entryKey, keyValues } from '../tree/tree.js';

/** The `<config>` of an edit that makes a diff, as NSO writes it: plain merges, and a `delete` for each removal. */
export function writeEdit(diff: Diff): string {
  return `<config xmlns:nc="${NETCONF_NAMESPACE}" xmlns:yang="${YANG_NAMESPACE}">${changes(diff, false)}</config>`;
}

/** The content of that `<config>`, in which each top element declares the prefixes for itself. */
export function writeChanges(diff: Diff): string {
  const prefixes = ` xmlns:nc="${NETCONF_NAMESPACE}" xmlns:yang="${YANG_NAMESPACE}"`;
  return diff
    .map((node) => changes([node], false).replace(/^<[^\s/>]+/, (start) => start + prefixes))
    .join('');
}

/** The subtree filter that selects the node at a path. */
export function writeFilter([step, ...rest]: InstancePath): string {
  return step ? element(step.schema, '', keysOf(step.schema, step.keys) + writeFilter(rest)) : '';
}

/** Inside a new node (`isNew`), entries are written in order and need no `insert` attribute. */
function changes(diff: Diff, isNew: boolean): string {
  const removals = diff.filter(({ after }) => after === undefined);
  const others = anchorsFirst(diff.filter(({ after }) => after !== undefined));
  return [...removals, ...others].map((node) => change(node, isNew)).join('');
}

function change(node: NodeDiff, isNew: boolean): string {
  const { schema, before, after, position } = node;
  if (isKeyLeaf(schema)) return '';
  const values = keyValues(schema, subjectOf(node));
  if (after === undefined) {
    const operation = ' nc:operation="delete"';
    return schema.kind === 'leaf-list'
      ? leaf(schema, values[0] ?? '', operation)
      : element(schema, operation, keysOf(schema, values));
  }
  const anchor = isNew ? undefined : position?.after;
  if (typeof after === 'string') {
    if (isTyped(schema)) return leaf(schema, after, '', anchor);
    return element(schema, before === undefined ? '' : ' nc:operation="replace"', xmlOfAnydata(after));
  }
  const isCreated = kindOf(node) === 'create';
  const namespaces: Namespaces = new Map();
  const insert = insertion(schema, anchor, namespaces);
  const content = changes(
    isCreated ? atOnce(diffTrees(schema, EMPTY, after)) : node.children,
    isNew || isCreated,
  );
  return element(schema, declarations(namespaces) + insert, keysOf(schema, values) + content);
}

/** Orders changes so that each entry comes after the entry that its `insert="after"` names. */
export function anchorsFirst(diff: Diff): NodeDiff[] {
  const identity = ({ slot }: DataNode, key: string): string => `${slot} ${key}`;
  const placed = new Set(
    diff.filter(({ position }) => position).map(({ schema, key }) => identity(schema, key)),
  );
  const followers = new Map<string, NodeDiff[]>();
  const ordered: NodeDiff[] = [];
  for (const node of diff) {
    const anchor = node.position?.after && identity(node.schema, entryKey(node.schema, node.position.after));
    (anchor && placed.has(anchor) ? getOrCreate(followers, anchor, () => []) : ordered).push(node);
  }
  // The loop also visits what it appends.
  for (const { schema, key } of ordered) ordered.push(...(followers.get(identity(schema, key)) ?? []));
  return ordered;
}

/** RFC 7950 sections 7.7.9 and 7.8.6. */
function insertion(schema: DataNode, anchor: Anchor | undefined, namespaces: Namespaces): string {
  if (anchor === undefined) return '';
  if (anchor === null) return ' yang:insert="first"';
  const reference = isTyped(schema)
    ? attribute('yang:value', schema.type.toXml(anchor[0] ?? '', namespaces))
    : attribute('yang:key', formatXmlPredicates({ schema, keys: anchor }, namespaces));
  return ` yang:insert="after"${reference}`;
}

function keysOf(schema: DataNode, values: readonly string[]): string {
  if (schema.kind !== 'list' || values.length === 0) return '';
  return keyLeavesOf(schema)
    .map((key, index) => leaf(key, values[index] ?? '', ''))
    .join('');
}

function leaf(schema: DataNode, value: string, attributes: string, anchor?: Anchor): string {
  const namespaces: Namespaces = new Map();
  const text = isTyped(schema) ? schema.type.toXml(value, namespaces) : value;
  const insert = insertion(schema, anchor, namespaces);
  return element(schema, declarations(namespaces) + attributes + insert, escapeText(text));
}

function element({ name, module, parent }: DataNode, attributes: string, content: string): string {
  const start = name + (parent.module === module ? '' : attribute('xmlns', module.namespace)) + attributes;
  return content === '' ? `<${start}/>` : `<${start}>${content}</${name}>`;
}
