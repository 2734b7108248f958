import { atOnce } from '../../common/work.js';
import { type Diff, diffTrees } from '../../data/diff/diff.js';
import { BorrowedValues } from '../../data/generate/borrowed-values.js';
import { keyOrSelf } from '../../data/generate/key-targets.js';
import { putWhereAllowed } from '../../data/generate/put-where-allowed.js';
import { Random } from '../../data/generate/random.js';
import { repair } from '../../data/generate/repair.js';
import { type BaseConfig, instanceAt, TrialConfig } from '../../data/generate/trial-config.js';
import { instancesBelow } from '../../data/indexes/search.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Branch } from '../../data/tree/instance.js';
import type { InstancePath } from '../../yang/instance-path.js';
import {
  childrenOf,
  type DataNode,
  isInner,
  isKeyLeaf,
  isNonPresence,
  lineageOf,
  otherCaseNodes,
  type SchemaNode,
  schemaPathOf,
} from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { isSecret } from '../../yang/secrets/secret-nodes.js';
import { changesIn, nodesIn, OVERWRITES_SECRET, overwritesSecret } from './node-changes.js';

/** A valid edit that writes `node`, with the tree that it leads to. */
export interface TestEdit {
  readonly node: DataNode;
  readonly path: InstancePath;
  readonly tree: Branch;
  readonly diff: Diff;
}

/**
 * Attempts for one node. The early ones create new list entries, later ones also change existing entries, and
 * the last ones delete the node so that the undo writes it.
 */
export const ATTEMPTS = 120;
const FIRST_IN_PLACE = 40;
const FIRST_DELETING = 100;

/** Generates edits of one configuration that are valid under the NED's modules. */
export class EditGenerator {
  readonly base: BaseConfig;
  /**
   * For each list or container, an edit that created it and that the device accepted. Edits inside it start
   * from that.
   */
  private readonly acceptedEdits = new Map<DataNode, TestEdit>();

  constructor(
    schema: Schema,
    tree: Branch,
    private readonly seed: number,
  ) {
    this.base = { schema, tree, borrowed: new BorrowedValues(openTree(schema, tree)) };
  }

  /**
   * Generates an edit for `node`, or returns why this attempt found none. Any of `otherLeaves` that belong to
   * the same entry are written too.
   */
  generate(node: DataNode, attempt: number, otherLeaves: ReadonlySet<DataNode>): TestEdit | string {
    const { base } = this;
    const random = new Random(`${this.seed} ${schemaPathOf(node)} ${attempt}`);
    const strategy = {
      borrowing: attempt < 2 ? 0 : random.pick([3, 7, 10, 10]),
      // Some devices hide a password that is set, so one is never written into an entry that exists.
      inPlace: attempt >= FIRST_IN_PLACE && attempt % 2 === 1 && !isSecret(node),
    };
    const earlierEdit =
      attempt % 2 === 0 && !isKeyLeaf(keyOrSelf(node)) ? this.earlierEditFor(node) : undefined;
    const config = new TrialConfig(base, earlierEdit?.tree ?? base.tree, strategy, random);
    const isDeleting = strategy.inPlace && attempt >= FIRST_DELETING;
    const path = isDeleting
      ? deleteOne(config, node)
      : putWhereAllowed(config, node, earlierEdit?.path ?? [], new Map(), !strategy.inPlace && !earlierEdit);
    if (!path) {
      const isSet = isSecret(node) && storedInstances(config, node).length > 0;
      return isSet ? OVERWRITES_SECRET : 'no value was found that differs from its current one';
    }
    const error = atOnce(repair(config));
    if (error) return `no valid configuration was found that contains it: ${error.message}`;
    if (!isDeleting) this.addOtherLeaves(config, path, otherLeaves);

    const diff = atOnce(diffTrees(base.schema.root, base.tree, config.tree));
    const changes = changesIn(diff);
    if (overwritesSecret(changes)) return OVERWRITES_SECRET;
    const isWritten = changes.some((change) =>
      nodesIn(change.node, change.after ?? change.before).includes(node),
    );
    return isWritten
      ? { node, path, tree: config.tree, diff }
      : 'no valid configuration was found that contains it';
  }

  noteAccepted(testEdit: TestEdit): void {
    if (isInner(testEdit.node) && instanceAt(testEdit.tree, testEdit.path)) {
      this.acceptedEdits.set(testEdit.node, testEdit);
    }
  }

  private earlierEditFor(node: DataNode): TestEdit | undefined {
    return lineageOf(node.parent)
      .flatMap((ancestor) => this.acceptedEdits.get(ancestor) ?? [])
      .at(-1);
  }

  /** Adds the other leaves of an entry to the edit, so that they take one commit instead of one each. */
  private addOtherLeaves(config: TrialConfig, path: InstancePath, otherLeaves: ReadonlySet<DataNode>): void {
    const node = path.at(-1)?.schema;
    if (!node) return;
    const owner = isInner(node) ? path : path.slice(0, -1);
    for (const leaf of leavesOf(isInner(node) ? node : node.parent)) {
      if (leaf === node || !otherLeaves.has(leaf) || isSecret(leaf)) continue;
      const { tree } = config;
      const displaces = lineageOf(leaf)
        .slice(owner.length)
        .flatMap(otherCaseNodes)
        .some((other) => config.at(owner)?.has(other));
      if (displaces || !config.put(leaf, owner) || atOnce(repair(config)) || !config.at(path)) {
        config.tree = tree;
      }
    }
  }
}

function leavesOf(node: DataNode['parent']): DataNode[] {
  return childrenOf(node).flatMap((child) =>
    isInner(child) ? (isNonPresence(child) ? leavesOf(child) : []) : child,
  );
}

function storedInstances(config: TrialConfig, node: SchemaNode): Cursor[] {
  return instancesBelow(config.nearest([]), node).filter(({ origin }) => origin === 'stored');
}

/**
 * Deletes one instance, so that the undo writes it. This tests nodes that have no other value to take, such
 * as a presence container that already exists.
 */
function deleteOne(config: TrialConfig, node: DataNode): InstancePath | undefined {
  const key = keyOrSelf(node);
  const stored = storedInstances(config, isKeyLeaf(key) ? key.parent : node);
  if (stored.length === 0) return undefined;
  const { path } = config.random.pick(stored);
  config.remove(path);
  return path;
}
