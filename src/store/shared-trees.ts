// The devices of a fleet start alike, so equal configurations are encoded once, and decoded once.
import { createHash } from 'node:crypto';
import { getOrCreate } from '../common/collections.js';
import { atOnce } from '../common/work.js';
import { diffTrees } from '../data/diff/diff.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import type { Schema } from '../yang/schema.js';
import { applyStoredDiff, decodeDiff, type Modules } from './decode-diff.js';
import type { DiffSizes } from './diff-records.js';
import { encodeParts, recordsIn } from './diff-table.js';

interface Encoded {
  readonly parts: readonly string[];
  readonly sizes: Readonly<DiffSizes>;
}

interface Decoded<Tree> {
  readonly tree: Tree;
  readonly sizes: Readonly<DiffSizes>;
}

const encoded = new WeakMap<Branch, Encoded>();
const decoded = new WeakMap<Schema, Map<string, Decoded<WeakRef<Branch>>>>();

export function encodeTree(schema: Schema, tree: Branch): Encoded {
  return getOrCreate(encoded, tree, () => {
    const sizes = { stored: 0, growth: 0 };
    const parts: string[] = [];
    atOnce(encodeParts(atOnce(diffTrees(schema.root, EMPTY, tree)), sizes, (part) => parts.push(part)));
    return { parts, sizes };
  });
}

export function decodeTree(schema: Schema, parts: readonly string[], modules: Modules): Decoded<Branch> {
  const digest =
    parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('base64') + modules;
  const known = getOrCreate(decoded, schema, () => new Map<string, Decoded<WeakRef<Branch>>>());
  const found = known.get(digest);
  const shared = found?.tree.deref();
  if (found && shared) return { ...found, tree: shared };
  const sizes = { stored: 0, growth: 0 };
  const tree = atOnce(applyStoredDiff(EMPTY, atOnce(decodeDiff(recordsIn(parts, sizes), schema, modules))));
  known.set(digest, { tree: new WeakRef(tree), sizes });
  return { tree, sizes };
}
