import { isPauseDue, type Work } from '../../common/work.js';
import { type Diff, kindOf, type NodeDiff, subjectOf } from '../../data/diff/diff.js';
import { childEdits, type Edit, type EditOperation, isRemoval, keysOfEdit } from '../../data/edit/edit.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Instance } from '../../data/tree/instance.js';
import { asBranch, keyValues, pairsOf, stepTo } from '../../data/tree/tree.js';
import type { InstancePath, PathStep } from '../../yang/instance-path.js';
import { childrenOf, isKeyLeaf, isNonPresence, otherCaseNodes } from '../../yang/nodes.js';
import type { NodeAccess } from './node-access.js';
import type { AccessOperation } from './rules.js';

export interface DeniedWrite {
  readonly operation: AccessOperation;
  readonly path: InstancePath;
}

/** The first change in a diff that the user may not make (RFC 8341 section 3.2.5). `parent` is in the new tree. */
export function* deniedChange(access: NodeAccess, diff: Diff, parent: Cursor): Work<DeniedWrite | undefined> {
  for (const change of diff) {
    if (isPauseDue()) yield;
    if (isSideEffect(change, parent)) continue;
    const { schema, key, after, position, children } = change;
    const step = stepTo(schema, key, subjectOf(change));
    const own = access.child(schema, step.keys);
    const kind = kindOf(change);
    let denied: DeniedWrite | undefined;
    if (kind === 'create' || kind === 'delete') {
      denied = yield* deniedThroughout(own, kind, subjectOf(change));
    } else if ((kind === 'replace' || position) && !own.permits('update')) {
      denied = { operation: 'update', path: [] };
    } else {
      const cursor = parent.holding(schema, key, after);
      denied = cursor && (yield* deniedChange(own, children, cursor));
    }
    if (denied) return under(step, denied);
  }
  return undefined;
}

/**
 * The first edit of a node that the user may neither read nor write in that way. It is refused whatever the
 * datastore holds, or `ok`, `data-exists` and `data-missing` would tell whether a guess about that node is right.
 */
export function* deniedEdit(
  access: NodeAccess,
  edits: readonly Edit[],
  inherited: EditOperation,
): Work<DeniedWrite | undefined> {
  if (access.isReadable && access.permitsThroughout('read')) return undefined;
  for (const edit of edits) {
    if (isPauseDue()) yield;
    const { schema, insert, operation = inherited } = edit;
    const step = { schema, keys: keysOfEdit(edit) };
    const own = access.child(schema, step.keys);
    const children = childEdits(edit).filter((child) => !isKeyLeaf(child.schema));
    const onlyNames = operation !== 'create' && !isRemoval(operation) && children.length > 0;
    if (!onlyNames && !isKeyLeaf(schema)) {
      const denied = deniedBlindly(own, operation);
      if (denied) return { operation: denied, path: [step] };
    }
    if (insert && 'anchor' in insert) {
      const denied = deniedBlindly(access.child(schema, insert.anchor), 'merge');
      if (denied) return { operation: 'read', path: [{ schema, keys: insert.anchor }] };
    }
    const denied = yield* deniedEdit(own, children, operation);
    if (denied) return under(step, denied);
  }
  return undefined;
}

function deniedBlindly(access: NodeAccess, operation: EditOperation): AccessOperation | undefined {
  if (access.isReadable) return undefined;
  const needed = isRemoval(operation) ? 'delete' : operation === 'create' ? 'create' : 'update';
  return access.permits(needed) || (needed === 'update' && access.permits('create')) ? undefined : needed;
}

/** A node needs no right to go if another case has taken its place, or its `when` has become false. */
function isSideEffect({ schema, after }: NodeDiff, parent: Cursor): boolean {
  if (after !== undefined && !(isNonPresence(schema) && after.length === 0)) return false;
  return (
    otherCaseNodes(schema).some((other) => parent.has(other)) ||
    parent.view.falseWhen(parent, schema) !== undefined
  );
}

/** Creating or deleting a node does the same to all that is in it. */
function* deniedThroughout(
  access: NodeAccess,
  operation: 'create' | 'delete',
  instance: Instance,
): Work<DeniedWrite | undefined> {
  if (access.permitsThroughout(operation)) return undefined;
  if (!isNonPresence(access.node) && !access.permits(operation)) return { operation, path: [] };
  for (const node of childrenOf(access.node)) {
    for (const [key, child] of pairsOf(asBranch(instance), node)) {
      if (isPauseDue()) yield;
      const denied = yield* deniedThroughout(access.child(node, keyValues(node, child)), operation, child);
      if (denied) return under(stepTo(node, key, child), denied);
    }
  }
  return undefined;
}

function under(step: PathStep, { operation, path }: DeniedWrite): DeniedWrite {
  return { operation, path: [step, ...path] };
}
