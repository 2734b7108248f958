import type { PathStep } from '../../yang/instance-path.js';
import { type DataNode, isSequence, type SequenceNode } from '../../yang/nodes.js';
import { readingsOf } from '../../yang/types/value.js';
import { type Branch, Entries, type EntryLookup, type Instance, type Member } from './instance.js';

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

/** Comes between what equal entries share in their keys and the spelling of each, so that they sort together. */
const SPELLING = '\x1e';

/** The one string by which an entry is found and sorted. Another spelling of its values gives another key. */
export function entryKey(node: DataNode, values: readonly string[]): string {
  if (!isSequence(node)) return NO_KEY;
  const first = values[0] ?? '';
  const only = node.kind === 'leaf-list' ? node : node.keys[0];
  if (!only) return positionKey(Number(first));
  if (node.kind === 'leaf-list' || node.keys.length === 1) {
    const key = only.type.sortKey(first);
    return key !== first && only.type.hasSpellings ? key + SPELLING + first : key;
  }
  const parts = node.keys.map(({ type }, i) => type.sortKey(values[i] ?? ''));
  const isSpelt = node.keys.some(({ type }, i) => parts[i] !== values[i] && type.hasSpellings);
  return parts.join('\0') + (isSpelt ? SPELLING + values.join('\0') : '');
}

/** The key of the entry that has these values in any spelling. If there is none, the key that it would have. */
export function findEntryKey(entries: EntryLookup, node: DataNode, values: readonly string[]): string {
  const key = entryKey(node, values);
  if (!hasSpellings(node) || entries.get(key) !== undefined) return key;
  const readings = values.reduce<string[][]>(
    (starts, value) => starts.flatMap((start) => readingsOf(value).map((reading) => [...start, reading])),
    [[]],
  );
  const others = readings.length > 1 ? readings.map((reading) => entryKey(node, reading)) : [];
  return firstEqualKey(entries, key) ?? others.find((other) => entries.get(other) !== undefined) ?? key;
}

/** Of the entries that equal the one with `key`, the key that sorts first. */
function firstEqualKey(entries: EntryLookup, key: string): string | undefined {
  const [shared = ''] = key.split(SPELLING, 1);
  if (entries.get(shared) !== undefined) return shared;
  const next = entries.keyAfter(shared + SPELLING);
  return next?.startsWith(shared + SPELLING) ? next : undefined;
}

/** Whether an entry equals another, whichever of the two sorts first. */
export function hasEqualEntry(entries: EntryLookup, key: string): boolean {
  const [shared = ''] = key.split(SPELLING, 1);
  const next = entries.keyAfter(key === shared ? shared + SPELLING : key);
  return firstEqualKey(entries, key) !== key || next?.startsWith(shared + SPELLING) === true;
}

/** Whether one entry of a list or leaf-list can be named in several ways. */
export function hasSpellings(node: DataNode): boolean {
  return node.kind === 'list'
    ? node.keys.some(({ type }) => type.hasSpellings)
    : node.kind === 'leaf-list' && node.type.hasSpellings;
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
