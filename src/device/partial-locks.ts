import { getOrCreate } from '../common/collections.js';
import { required } from '../common/errors.js';
import { limits, pastLimit } from '../common/limits.js';
import { type Diff, kindOf, subjectOf } from '../data/diff/diff.js';
import { RpcError } from '../data/rpc-error.js';
import type { Cursor } from '../data/tree/cursor.js';
import { stepTo } from '../data/tree/tree.js';
import { type InstancePath, nameOf } from '../yang/instance-path.js';
import type { SchemaNode } from '../yang/nodes.js';
import { type Author, describeAuthor, isSameSession, SYSTEM } from './author.js';

export interface PartialLock {
  readonly id: number;
  readonly author: Author;
  readonly since: Date;
  /** The XPath expressions. They were evaluated once, when the lock was granted. */
  readonly select: readonly string[];
  /** The locked nodes, without those that have been deleted since. */
  readonly scope: Map<LockNode, InstancePath>;
}

/** A node of running that is locked, or has a locked node below it. */
class LockNode {
  readonly locks = new Set<PartialLock>();
  private readonly children = new Map<SchemaNode, Map<string, LockNode>>();

  constructor(private readonly place?: { parent: LockNode; schema: SchemaNode; key: string }) {}

  child(schema: SchemaNode, key: string): LockNode | undefined {
    return this.children.get(schema)?.get(key);
  }

  ensureChild(schema: SchemaNode, key: string): LockNode {
    const byKey = getOrCreate(this.children, schema, () => new Map<string, LockNode>());
    return getOrCreate(byKey, key, () => new LockNode({ parent: this, schema, key }));
  }

  *withDescendants(): Generator<LockNode> {
    yield this;
    for (const byKey of this.children.values()) {
      for (const child of byKey.values()) yield* child.withDescendants();
    }
  }

  /** Takes the node out of the tree if it leads to no lock, and then its ancestors likewise. */
  prune(): void {
    if (!this.place || this.locks.size + this.children.size > 0) return;
    const { parent, schema, key } = this.place;
    const siblings = parent.children.get(schema);
    siblings?.delete(key);
    if (siblings?.size === 0) parent.children.delete(schema);
    parent.prune();
  }
}

/**
 * The partial locks on running (RFC 5717). Their nodes form one tree with the shape of the data, so a commit is
 * checked by walking its diff only as far as that tree goes.
 */
export class PartialLocks {
  private readonly byId = new Map<number, PartialLock>();
  private readonly root = new LockNode();
  private lastId = 0;

  get all(): PartialLock[] {
    return [...this.byId.values()];
  }

  /** Throws `resource-denied` unless a lock of that many expressions or nodes fits the limit. */
  checkRoomFor(size: number): void {
    const taken = this.all.reduce((sum, { select, scope }) => sum + Math.max(select.length, scope.size), 0);
    if (taken + size <= limits['locked-nodes']) return;
    const refusal = pastLimit('locked-nodes', 'partial locks can hold at most %s nodes');
    throw new RpcError('resource-denied', `${refusal}; lock a node that is above them`);
  }

  /** Throws `lock-denied` if there is any partial lock, even of the session that asks (section 2.4.1). */
  checkNone(): void {
    const [lock] = this.byId.values();
    if (lock) throw refusal('lock-denied', lock, []);
  }

  /** Locks all of the nodes, or throws `lock-denied` and locks none. */
  take(author: Author, select: readonly string[], nodes: readonly Cursor[]): PartialLock {
    this.checkRoomFor(Math.max(select.length, nodes.length));
    for (const node of nodes) {
      const other = lockOfAnother(this.overlapping(node), author);
      if (other) throw refusal('lock-denied', other, node.path);
    }
    const lock: PartialLock = { id: ++this.lastId, author, since: new Date(), select, scope: new Map() };
    for (const cursor of nodes) {
      const node = stepsTo(cursor).reduce(
        (above, { schema, key }) => above.ensureChild(schema, key),
        this.root,
      );
      node.locks.add(lock);
      lock.scope.set(node, cursor.path);
    }
    this.byId.set(lock.id, lock);
    return lock;
  }

  /** False if the session has no such lock. */
  release(id: number, author: Author): boolean {
    const lock = this.byId.get(id);
    if (!lock || !isSameSession(lock.author, author)) return false;
    this.byId.delete(id);
    for (const node of lock.scope.keys()) unlockNode(node, lock);
    return true;
  }

  endSession(author: Author): void {
    for (const id of this.byId.keys()) this.release(id, author);
  }

  /** Throws `in-use` if this change of running touches what another session has locked (section 2.5). */
  checkChange(diff: Diff, author: Author): void {
    if (this.byId.size > 0 && author !== SYSTEM) checkBelow(this.root, diff, author, []);
  }

  /** A deleted node leaves the scope of its locks, so anyone may create it again (section 2.4.1). */
  dropDeleted(diff: Diff): void {
    if (this.byId.size > 0) dropDeletedBelow(this.root, diff);
  }

  /** The nodes of the tree that are above this one, at it, or below it. */
  private *overlapping(cursor: Cursor): Generator<LockNode> {
    let node: LockNode | undefined = this.root;
    for (const { schema, key } of stepsTo(cursor)) {
      yield node;
      node = node.child(schema, key);
      if (!node) return;
    }
    yield* node.withDescendants();
  }
}

function stepsTo(cursor: Cursor): Cursor[] {
  return cursor.parent ? [...stepsTo(cursor.parent), cursor] : [];
}

function lockOfAnother(nodes: Iterable<LockNode>, author: Author): PartialLock | undefined {
  for (const { locks } of nodes) {
    // Locks overlap only if one session holds them all, so the first stands for the rest.
    const [lock] = locks;
    if (lock && !isSameSession(lock.author, author)) return lock;
  }
  return undefined;
}

function unlockNode(node: LockNode, lock: PartialLock): void {
  lock.scope.delete(node);
  node.locks.delete(lock);
  node.prune();
}

function checkBelow(parent: LockNode, diff: Diff, author: Author, parentPath: InstancePath): void {
  for (const change of diff) {
    const { schema, key, children } = change;
    const node = parent.child(schema, key);
    if (!node) continue;
    const path = [...parentPath, stepTo(schema, key, subjectOf(change))];
    const other = lockOfAnother(kindOf(change) === 'keep' ? [node] : node.withDescendants(), author);
    if (other) throw refusal('in-use', other, path);
    checkBelow(node, children, author, path);
  }
}

function dropDeletedBelow(parent: LockNode, diff: Diff): void {
  for (const { schema, key, after, children } of diff) {
    const node = parent.child(schema, key);
    if (!node) continue;
    if (after !== undefined) dropDeletedBelow(node, children);
    else {
      for (const deleted of [...node.withDescendants()]) {
        for (const lock of deleted.locks) unlockNode(deleted, lock);
      }
    }
  }
}

/** `path` is what was to be changed or locked. The locked nodes are not named, since the user may not see them. */
function refusal(
  tag: 'in-use' | 'lock-denied',
  { id, author, since }: PartialLock,
  path: InstancePath,
): RpcError {
  const what = path.length > 0 ? nameOf(path) : 'running';
  return new RpcError(
    tag,
    `${what} is protected by partial lock ${id}, held by ${describeAuthor(author)} since ${since.toISOString()}`,
    {
      appTag: tag === 'in-use' ? 'locked' : undefined,
      path,
      info: { 'session-id': String(required(author.sessionId, 'the session of a partial lock')) },
    },
  );
}
