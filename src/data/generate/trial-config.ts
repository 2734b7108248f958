import { atOnce } from '../../common/work.js';
import { formatUnmaskedPath, type InstancePath, type PathStep } from '../../yang/instance-path.js';
import {
  childrenOf,
  type DataNode,
  isKeyLeaf,
  isNonPresence,
  keyLeavesOf,
  lineageOf,
  type TypedNode,
} from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { applyEdits } from '../edit/apply-edit.js';
import { editAt } from '../edit/edit.js';
import { instancesBelow } from '../indexes/search.js';
import { openTree } from '../tree/accessible-tree.js';
import type { Cursor } from '../tree/cursor.js';
import type { Branch, Instance } from '../tree/instance.js';
import { asBranch, entryKey, instanceOf, keyValues } from '../tree/tree.js';
import type { BorrowedValues } from './borrowed-values.js';
import { innermostList, keyOrSelf, keyTargetEdits, targetInEntry } from './key-targets.js';
import type { Random } from './random.js';
import { generateValue, inventValue } from './values.js';

/** The configuration that a `TrialConfig` starts from. */
export interface BaseConfig {
  readonly schema: Schema;
  readonly tree: Branch;
  /** Needed only by a strategy that borrows. */
  readonly borrowed?: BorrowedValues;
}

export interface Strategy {
  /** How many values in ten are copied from the base configuration instead of generated. */
  readonly borrowing: number;
  /** Whether existing entries and values may be changed. Otherwise only new ones are written. */
  readonly inPlace: boolean;
}

/** The values that certain leaves must get, including the keys of lists on the path. */
export type WantedValues = ReadonlyMap<DataNode, string>;

const MOST_CONSIDERED = 50;
const VALUE_TRIES = 12;

/**
 * A configuration under construction from generated values. It respects types, keys and choices. `repair` deals
 * with the other constraints.
 */
export class TrialConfig {
  /** The latest tree that had no new errors. `repair` checks only what has changed since. */
  lastValid: Branch;

  constructor(
    readonly base: BaseConfig,
    public tree: Branch,
    readonly strategy: Strategy,
    readonly random: Random,
  ) {
    this.lastValid = tree;
  }

  /** The node at a path, or else its nearest ancestor that is stored. */
  nearest(path: InstancePath): Cursor {
    let cursor = openTree(this.base.schema, this.tree);
    for (const { schema, keys } of path) {
      const child = cursor.child(schema, entryKey(schema, keys));
      if (!child) break;
      cursor = child;
    }
    return cursor;
  }

  at(path: InstancePath): Cursor | undefined {
    const cursor = this.nearest(path);
    return cursor.depth === path.length ? cursor : undefined;
  }

  /** Whether the strategy lets the node at a path be changed. */
  mayChange(path: InstancePath): boolean {
    return this.strategy.inPlace || instanceAt(this.base.tree, path) === undefined;
  }

  /**
   * Gives `node` a new instance or value, sharing as much of the path `anchor` as it can, and returns its path.
   * With `fresh`, the innermost list on the path gets a new entry. Undefined if this attempt failed.
   */
  put(
    asked: DataNode,
    anchor: InstancePath,
    values: WantedValues = new Map(),
    fresh = false,
  ): InstancePath | undefined {
    const node = keyOrSelf(asked);
    const wanted = new Map([...values].map(([leaf, value]) => [keyOrSelf(leaf), value]));
    const lineage = lineageOf(node);
    const shared = lineage.findIndex((each, index) => each === node || anchor[index]?.schema !== each);
    const path = anchor.slice(0, shared);
    const innermost = innermostList(node);
    for (const schema of lineage.slice(shared, -1)) {
      const isNew = schema === innermost && (fresh || (isKeyLeaf(node) && !wanted.has(node)));
      const step = this.stepInto(schema, path, lineage, wanted, isNew);
      if (!step) return undefined;
      path.push(step);
    }
    const step = this.stepInto(node, path, lineage, wanted, true);
    if (!step) return undefined;
    const here = [...path, step];
    if (isKeyLeaf(node)) return shared < path.length && this.merge(path) ? here : undefined;
    if (isNonPresence(node)) {
      const children = childrenOf(node).filter(({ config, isHidden }) => config && !isHidden);
      return children.length > 0 && this.put(this.random.pick(children), here) ? here : undefined;
    }
    if (node.kind !== 'leaf' && node.kind !== 'anydata') return this.merge(here) ? here : undefined;
    if (!this.mayChange(here)) return undefined;
    const value =
      node.kind === 'anydata'
        ? `<probe xmlns="urn:example:probe">${this.random.hex(8)}</probe>`
        : (wanted.get(node) ?? this.valueFor(node, path));
    return value !== undefined && this.merge(here, value) ? here : undefined;
  }

  remove(path: InstancePath): void {
    this.tree = atOnce(applyEdits(this.tree, [editAt(path, 'remove')], 'none')).tree;
  }

  private merge(path: InstancePath, value?: string): boolean {
    const stored = this.nearest(path).depth;
    const keyTargets = path.flatMap((_, index) =>
      index < stored ? [] : keyTargetEdits(path.slice(0, index + 1)),
    );
    const edits = [editAt(path, 'merge', value), ...keyTargets];
    const { tree, errors } = atOnce(applyEdits(this.tree, edits, 'merge'));
    if (errors.length === 0) this.tree = tree;
    return errors.length === 0;
  }

  private stepInto(
    schema: DataNode,
    parent: InstancePath,
    lineage: readonly DataNode[],
    wanted: WantedValues,
    isNew: boolean,
  ): PathStep | undefined {
    const leaves = keyLeavesOf(schema);
    if (leaves.length === 0) return { schema, keys: [] };
    // The leaf that is about to be written may have any value now.
    const others = new Map([...wanted].filter(([leaf]) => isKeyLeaf(leaf) || leaf !== lineage.at(-1)));
    const entries = isNew
      ? []
      : firstEntries(this.at(parent), schema).filter((entry) => !contradicts(entry, others));
    if (entries.length > 0 && this.random.below(8) > 0) {
      // Prefer entries that already have nodes along this path, since their `when` conditions probably allow
      // more.
      const depths = entries.map((entry) => depthReached(entry, lineage));
      const most = Math.max(...depths);
      const deepest = entries.filter((_, index) => depths[index] === most);
      return {
        schema,
        keys: keyValues(schema, this.random.pick(this.random.below(4) > 0 ? deepest : entries).data),
      };
    }
    for (let tries = 0; tries < VALUE_TRIES; tries++) {
      // When every target of a leafref is taken, only a new target gives a new key.
      const keys = leaves.map(
        (leaf) =>
          wanted.get(leaf) ?? this.valueFor(targetInEntry(leaf) ?? leaf, parent, tries > VALUE_TRIES / 2),
      );
      if (!keys.every((key) => key !== undefined)) continue;
      if (leaves.every((leaf) => wanted.has(leaf)) || !this.at([...parent, { schema, keys }])) {
        return { schema, keys };
      }
    }
    return undefined;
  }

  /**
   * Picks a value. It prefers one that differs from the current value and the default, so that the change is
   * visible.
   */
  private valueFor(node: TypedNode, parent: InstancePath, invents = false): string | undefined {
    const { random, base } = this;
    const near = this.nearest(parent);
    const present = near.schema === node.parent ? near.branch[node.slot] : undefined;
    const parse = (text: string | undefined): string | undefined => {
      const value = text === undefined ? undefined : node.type.parse(text, base.schema.modules.canonical);
      return typeof value === 'string' ? value : undefined;
    };
    let fallback: string | undefined;
    for (let tries = 0; tries < VALUE_TRIES; tries++) {
      const borrows = node.type.builtIn !== 'leafref' && random.below(10) < this.strategy.borrowing;
      const value =
        (borrows ? parse(base.borrowed?.pick(node, random)) : undefined) ??
        (invents ? undefined : generateValue(node, near, random)) ??
        inventValue(node, base.schema, random) ??
        (node.type.members().some(({ builtIn }) => builtIn === 'instance-identifier')
          ? parse(formatUnmaskedPath(parent.length > 0 ? parent : [{ schema: node, keys: [] }]))
          : undefined);
      if (value === undefined || value === present) continue;
      if (!node.defaults.includes(value) || random.below(10) < this.strategy.borrowing) return value;
      fallback = value;
    }
    return fallback;
  }
}

export function instanceAt(tree: Branch, path: InstancePath): Instance | undefined {
  return path.reduce<Instance | undefined>(
    (parent, { schema, keys }) => instanceOf(asBranch(parent), schema, entryKey(schema, keys)),
    tree,
  );
}

/** Whether a list entry has another value than is wanted, in a leaf that is its own. */
export function contradicts(entry: Cursor, wanted: WantedValues): boolean {
  return [...wanted].some(
    ([leaf, value]) =>
      leaf.kind === 'leaf' &&
      innermostList(leaf) === entry.schema &&
      instancesBelow(entry, leaf).some((each) => each.origin === 'stored' && !each.hasValue(value)),
  );
}

/** Entries are picked from only the start of a list, so that the cost does not grow with its size. */
export function firstEntries(parent: Cursor | undefined, node: DataNode): Cursor[] {
  const entries: Cursor[] = [];
  for (const entry of parent?.stored(node) ?? []) if (entries.push(entry) === MOST_CONSIDERED) break;
  return entries;
}

function depthReached(cursor: Cursor, lineage: readonly DataNode[]): number {
  const next = lineage[cursor.depth];
  return Math.max(
    cursor.depth,
    ...(next ? firstEntries(cursor, next) : []).map((child) => depthReached(child, lineage)),
  );
}
