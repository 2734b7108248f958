import { isPauseDue, type Work } from '../common/work.js';
import { type Diff, kindOf, subjectOf } from '../data/diff/diff.js';
import type { Branch, Instance, Member } from '../data/tree/instance.js';
import { asBranch, pairsOf } from '../data/tree/tree.js';
import { childrenOf, type DataNode, isSequence, keyLeavesOf } from '../yang/nodes.js';
import type { DiffRecord, Leaves, StoredPosition } from './diff-records.js';

export function* encodeDiff(diff: Diff, emit: (record: DiffRecord) => void): Work<void> {
  function* subtree(
    sign: '+' | '-',
    schema: DataNode,
    instance: Instance,
    position?: StoredPosition,
  ): Work<void> {
    const children = childrenOf(schema);
    const payload = typeof instance === 'string' ? instance : leavesOf(children, instance);
    emit(recordOf(sign, schema, payload, position));
    if (isPauseDue()) yield;
    if (typeof instance === 'string') return;
    for (const child of children) {
      if (typeof instance[child.slot] !== 'object') continue;
      for (const [, inner] of pairsOf(instance, child)) {
        // Most entries hold only leaves, and a generator for each would cost more than its record.
        if (typeof inner === 'string' || inner.some(isObject)) yield* subtree(sign, child, inner);
        else emit(recordOf(sign, child, leavesOf(childrenOf(child), inner)));
        if (isPauseDue()) yield;
      }
    }
  }
  for (const change of diff) {
    if (isPauseDue()) yield;
    const { schema, before, position } = change;
    const kind = kindOf(change);
    const subject = subjectOf(change);
    if (kind === 'create' || kind === 'delete') {
      yield* subtree(kind === 'create' ? '+' : '-', schema, subject, position);
    } else if (kind === 'replace' && typeof before === 'string' && typeof subject === 'string') {
      emit([schema.depth, '~', schema.memberName, [before, subject]]);
    } else {
      const keys = leavesOf(schema.kind === 'list' ? schema.keys : [], asBranch(subject));
      emit(recordOf('=', schema, typeof subject === 'string' ? subject : keys, position));
      yield* encodeDiff(change.children, emit);
    }
  }
}

const isObject = (member: Member): boolean => typeof member === 'object';

function recordOf(
  sign: '+' | '-' | '=',
  schema: DataNode,
  payload: string | Leaves,
  position?: StoredPosition,
): DiffRecord {
  const { depth, memberName } = schema;
  if (!isSequence(schema) && !(schema.kind === 'container' && schema.presence)) {
    return [depth, sign, memberName, payload];
  }
  const keyCount = keyLeavesOf(schema).length;
  return position
    ? [depth, sign, memberName, payload, keyCount, position]
    : [depth, sign, memberName, payload, keyCount];
}

function leavesOf(nodes: readonly DataNode[], branch: Branch): Leaves {
  const leaves: Record<string, string> = {};
  for (const { slot, memberName } of nodes) {
    const member = branch[slot];
    if (typeof member !== 'string') continue;
    // `__proto__` is a legal name in YANG, and assigning to it would lose the value.
    if (memberName === '__proto__') {
      Object.defineProperty(leaves, memberName, { value: member, enumerable: true });
    } else leaves[memberName] = member;
  }
  return leaves;
}
