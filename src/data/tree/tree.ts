import type { PathStep } from '../../yang/instance-path.js';
import type { DataNode, SequenceNode } from '../../yang/nodes.js';
import { type Branch, Entries, type Instance, type Member } from './instance.js';

export const EMPTY: Branch = [];

/** The key under which anything but a list or leaf-list entry is stored. */
export const NO_KEY = '';

export function asBranch(instance: Member): Branch {
  return typeof instance === 'object' && !(instance instanceof Entries) ? instance : EMPTY;
}

export function asValue(instance: Member): string | undefined {
  return typeof instance === 'string' ? instance : undefined;
}

export function entriesOf(branch: Branch, node: SequenceNode): Entries {
  const member = branch[node.slot];
  return member instanceof Entries ? member : Entries.empty(keepsOrder(node));
}

export function instanceOf(branch: Branch, node: DataNode, key: string): Instance | undefined {
  const member = branch[node.slot];
  return member instanceof Entries ? member.get(key) : member;
}

export function pairsOf(
  branch: Branch,
  node: DataNode,
): Iterable<readonly [key: string, instance: Instance]> {
  const member = branch[node.slot];
  if (member === undefined) return [];
  return member instanceof Entries ? member.pairs() : [[NO_KEY, member]];
}

export function keepsOrder(node: DataNode): boolean {
  return (node.kind === 'list' || node.kind === 'leaf-list') && node.elements.orderedByUser;
}

/** State may have lists without keys and leaf-lists with repeated values. Their entries go by position. */
export function isPositional(node: DataNode): boolean {
  return node.kind === 'list' ? node.keys.length === 0 : node.kind === 'leaf-list' && !node.config;
}

export function positionKey(position: number): string {
  return String(position).padStart(10, '0');
}

/** The one string by which an entry is found and sorted. */
export function entryKey(node: DataNode, values: readonly string[]): string {
  const first = values[0] ?? '';
  if (node.kind === 'leaf-list') return node.type.sortKey(first);
  if (node.kind !== 'list') return NO_KEY;
  const [only, second] = node.keys;
  if (!only) return positionKey(Number(first));
  return second
    ? node.keys.map(({ type }, i) => type.sortKey(values[i] ?? '')).join('\0')
    : only.type.sortKey(first);
}

/** The key values of a list entry, or the value of a leaf-list entry. */
export function keyValues(node: DataNode, instance: Instance): string[] {
  if (typeof instance === 'string') return node.kind === 'leaf-list' ? [instance] : [];
  return node.kind === 'list' ? node.keys.map(({ slot }) => asValue(instance[slot]) ?? '') : [];
}

export function stepTo(schema: DataNode, key: string, instance: Instance): PathStep {
  const isKeyless = schema.kind === 'list' && schema.keys.length === 0;
  return { schema, keys: isKeyless ? [String(Number(key))] : keyValues(schema, instance) };
}
