import { getOrCreate } from '../../common/collections.js';
import type { InstancePath } from '../../yang/instance-path.js';
import {
  childrenOf,
  type DataNode,
  isInner,
  isKeyLeaf,
  isNonPresence,
  type SchemaNode,
} from '../../yang/nodes.js';
import { representativeOf } from '../../yang/plain-content.js';
import type { Cursor } from '../tree/cursor.js';
import { keyOrSelf } from './key-targets.js';
import { putWhereAllowed } from './put-where-allowed.js';
import type { Random } from './random.js';
import { firstEntries, type TrialConfig } from './trial-config.js';

export interface RandomChange {
  readonly verb: 'set' | 'created' | 'deleted';
  readonly path: InstancePath;
}

/** The choice of what to change: a node to write near `path`, or without one, the instance at `path` to delete. */
interface Target {
  readonly node?: DataNode;
  readonly path: InstancePath;
}

/** A random rule could shut the controller out, and a random filter could end its subscription. */
const PROTOCOL_SETTINGS = ['ietf-netconf-acm', 'ietf-subscribed-notifications'];

const writableChildren = new WeakMap<SchemaNode, readonly DataNode[]>();
const sizes = new WeakMap<SchemaNode, number>();

/**
 * Makes one small change somewhere in a trial configuration. Undefined if this attempt led nowhere. The result may
 * still need a `repair`.
 */
export function randomChange(trial: TrialConfig): RandomChange | undefined {
  const { random } = trial;
  const root = trial.nearest([]);
  const target = random.below(4) === 0 ? anywhere(root.schema, random) : nearWhatExists(root, random);
  if (!target) return undefined;
  if (!target.node) {
    trial.remove(target.path);
    return { verb: 'deleted', path: target.path };
  }
  const path = putWhereAllowed(trial, target.node, target.path);
  return path && { verb: target.node.kind === 'leaf' ? 'set' : 'created', path };
}

/** Walks down the configuration. It prefers what is configured already, as real out-of-band changes do. */
function nearWhatExists(cursor: Cursor, random: Random): Target | undefined {
  const children = writableChildrenOf(cursor.schema);
  const wantsUsed = random.below(3) > 0;
  const preferred = children.filter((node) => cursor.has(node) === wantsUsed);
  if (children.length === 0) return undefined;
  const node = random.pick(preferred.length > 0 ? preferred : children);
  const stored = firstEntries(cursor, node);
  const [implicit] = stored.length === 0 && isNonPresence(node) ? cursor.instances(node) : [];
  const existing = stored.length > 0 ? random.pick(stored) : implicit;

  const roll = random.below(10);
  if (existing && isInner(node) && (isNonPresence(node) || roll < 8)) return nearWhatExists(existing, random);
  if (existing && roll === 9 && isSmall(existing)) return { path: existing.path };
  const written = isNonPresence(node) ? anywhere(node, random)?.node : node;
  return written && { node: written, path: cursor.path };
}

/** Picks among all the nodes below `parent` with equal odds, which reaches deep ones that a walk seldom does. */
function anywhere(parent: SchemaNode, random: Random): Target | undefined {
  let index = random.below(sizeOf(parent));
  for (const node of writableChildrenOf(parent)) {
    if (!isNonPresence(node) && index-- === 0) return { node, path: [] };
    if (index < sizeOf(node)) return anywhere(node, random);
    index -= sizeOf(node);
  }
  return undefined;
}

/** How many nodes below `node` can be written. */
function sizeOf(node: SchemaNode): number {
  if (!isInner(node)) return 0;
  const same = representativeOf(node);
  return getOrCreate(sizes, same, () =>
    writableChildrenOf(same).reduce((sum, child) => sum + Number(!isNonPresence(child)) + sizeOf(child), 0),
  );
}

function writableChildrenOf(parent: SchemaNode): readonly DataNode[] {
  return getOrCreate(writableChildren, parent, () =>
    childrenOf(parent).filter(
      (node) =>
        node.config &&
        !node.isHidden &&
        node.kind !== 'anydata' &&
        !isKeyLeaf(keyOrSelf(node)) &&
        !PROTOCOL_SETTINGS.includes(node.module.name),
    ),
  );
}

/** Only what holds no list entry or presence container is deleted, or the configuration would soon be gone. */
function isSmall(cursor: Cursor): boolean {
  return childrenOf(cursor.schema).every(
    (node) =>
      !cursor.has(node) || !isInner(node) || (isNonPresence(node) && cursor.instances(node).every(isSmall)),
  );
}
