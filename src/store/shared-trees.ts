// The devices of a fleet start alike, so equal configurations are encoded once, and decoded once.
import { createHash } from 'node:crypto';
import { getOrCreate } from '../common/collections.js';
import { diffTrees } from '../data/diff.js';
import { type Branch, EMPTY } from '../data/tree.js';
import { validateTree } from '../data/validate/validate.js';
import type { Schema } from '../yang/schema.js';
import { replay } from './decode-diff.js';
import { emptyTally, type Tally } from './diff-records.js';
import { decodeParts, encodeParts } from './diff-table.js';

interface Encoded {
  readonly parts: readonly string[];
  readonly tally: Readonly<Tally>;
}

interface Decoded<Tree> {
  readonly tree: Tree;
  readonly tally: Readonly<Tally>;
  readonly isValid: boolean;
}

const encoded = new WeakMap<Branch, Encoded>();
const decoded = new WeakMap<Schema, Map<string, Decoded<WeakRef<Branch>>>>();

export function encodeTree(schema: Schema, tree: Branch): Encoded {
  return getOrCreate(encoded, tree, () => {
    const tally = emptyTally();
    return { parts: encodeParts(diffTrees(schema.root, EMPTY, tree), tally), tally };
  });
}

export function decodeTree(schema: Schema, parts: readonly string[]): Decoded<Branch> {
  const digest = parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('base64');
  const known = getOrCreate(decoded, schema, () => new Map<string, Decoded<WeakRef<Branch>>>());
  const found = known.get(digest);
  const shared = found?.tree.deref();
  if (found && shared) return { ...found, tree: shared };
  const tally = emptyTally();
  const tree = replay(EMPTY, decodeParts(parts, schema, tally));
  const isValid = validateTree(schema, tree).length === 0;
  known.set(digest, { tree: new WeakRef(tree), tally, isValid });
  return { tree, tally, isValid };
}
