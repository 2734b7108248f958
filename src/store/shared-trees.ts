// The devices of a fleet start alike, so equal configurations are encoded once, and decoded once.
import { createHash } from 'node:crypto';
import { getOrCreate } from '../common/collections.js';
import { atOnce } from '../common/work.js';
import { diffTrees } from '../data/diff/diff.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import type { Schema } from '../yang/schema.js';
import { applyStoredDiff } from './decode-diff.js';
import { noRecords, type RecordCounts } from './diff-records.js';
import { decodeParts, encodeParts } from './diff-table.js';

interface Encoded {
  readonly parts: readonly string[];
  readonly counts: Readonly<RecordCounts>;
}

interface Decoded<Tree> {
  readonly tree: Tree;
  readonly counts: Readonly<RecordCounts>;
}

const encoded = new WeakMap<Branch, Encoded>();
const decoded = new WeakMap<Schema, Map<string, Decoded<WeakRef<Branch>>>>();

export function encodeTree(schema: Schema, tree: Branch): Encoded {
  return getOrCreate(encoded, tree, () => {
    const counts = noRecords();
    const parts: string[] = [];
    atOnce(encodeParts(atOnce(diffTrees(schema.root, EMPTY, tree)), counts, (part) => parts.push(part)));
    return { parts, counts };
  });
}

export function decodeTree(schema: Schema, parts: readonly string[]): Decoded<Branch> {
  const digest = parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('base64');
  const known = getOrCreate(decoded, schema, () => new Map<string, Decoded<WeakRef<Branch>>>());
  const found = known.get(digest);
  const shared = found?.tree.deref();
  if (found && shared) return { ...found, tree: shared };
  const counts = noRecords();
  const tree = applyStoredDiff(EMPTY, decodeParts(parts, schema, counts));

  known.set(digest, { tree: new WeakRef(tree), counts });
  return { tree, counts };
}
