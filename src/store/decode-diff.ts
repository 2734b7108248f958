import { getOrCreate } from '../common/collections.js';
import { UserError } from '../common/errors.js';
import { quote } from '../common/wording.js';
import { isPauseDue, type Work } from '../common/work.js';
import { type Anchor, type Diff, NO_DIFF, type NodeDiff } from '../data/diff/diff.js';
import { patch } from '../data/diff/patch.js';
import { BranchDraft } from '../data/tree/branch-draft.js';
import type { Branch, Instance } from '../data/tree/instance.js';
import { EMPTY, entryKey, keyValues, NO_KEY } from '../data/tree/tree.js';
import { formatPath } from '../yang/instance-path.js';
import {
  childrenOf,
  type DataNode,
  isInner,
  isTyped,
  keyLeavesOf,
  lineageOf,
  type SchemaNode,
} from '../yang/nodes.js';
import type { Schema } from '../yang/schema.js';
import { shownValue } from '../yang/secrets/mask.js';
import { Rejection } from '../yang/types/type.js';
import { textOf } from '../yang/types/value.js';
import { type DiffRecord, keyCountOf, type Leaves, positionOf, type StoredPosition } from './diff-records.js';

/** Stored data does not match the modules that are loaded now. */
export class SchemaMismatch extends UserError {
  /** @param topLevelName The top-level node that has no place, or that holds what has none, as `module:name`. */
  constructor(
    message: string,
    readonly topLevelName?: string,
  ) {
    super(message);
  }
}

/**
 * With the `same` modules as they were written under, values are taken as they are. With `other` ones, each is
 * parsed again. Either way every node must have its place in the schema. `changed` is like `other`, for records
 * that are known not to be of format 1, and so say which containers had a `presence`.
 */
export type Modules = 'same' | 'other' | 'changed';

export function decodeDiff(
  records: Iterator<DiffRecord, void>,
  schema: Schema,
  modules: Modules,
): Work<Diff> {
  return new Decoder(records, schema, modules).changes(schema.root);
}

/** Reads `+` records that were written under other modules, and that make up a whole configuration. */
export function decodeWholeTree(records: Iterator<DiffRecord, void>, schema: Schema): Work<Branch> {
  return new Decoder(records, schema, 'other').wholeTree();
}

const members = new WeakMap<SchemaNode, ReadonlyMap<string, DataNode>>();

function mismatch(parent: SchemaNode, name: string, problem: string): never {
  const names = [...lineageOf(parent).map(({ memberName }) => memberName), name];
  throw new SchemaMismatch(`/${names.join('/')} ${problem}`, names[0]);
}

function childNamed(parent: SchemaNode, name: string): DataNode {
  const index = (): Map<string, DataNode> =>
    new Map(childrenOf(parent).map((child) => [child.memberName, child]));
  const child = getOrCreate(members, parent, index).get(name);
  return child?.config
    ? child
    : mismatch(parent, name, 'is stored, but is not configuration in these modules');
}

function add(draft: BranchDraft, child: DataNode, instance: Instance): void {
  const key = entryKey(child, keyValues(child, instance));
  if (draft.get(child, key) !== undefined) {
    mismatch(child.parent, child.memberName, 'is stored more often than its keys allow');
  }
  if (draft.otherCaseNode(child)) {
    mismatch(child.parent, child.memberName, 'is stored together with another case of its choice');
  }
  draft.set(child, key, instance);
}

class Decoder {
  private next: DiffRecord | undefined;

  constructor(
    private readonly records: Iterator<DiffRecord, void>,
    private readonly schema: Schema,
    private readonly modules: Modules,
  ) {
    this.advance();
  }

  wholeTree(): Work<Branch> {
    const { root } = this.schema;
    return this.withChildren(root, new BranchDraft(EMPTY));
  }

  *changes(parent: SchemaNode): Work<Diff> {
    const diff: NodeDiff[] = [];
    for (let record = this.childOf(parent); record; record = this.childOf(parent)) {
      if (isPauseDue()) yield;
      const schema = childNamed(parent, record[2]);
      if (record[1] === '~') {
        const [before, after] = record[3].map((text) => this.single(schema, text));
        diff.push({ schema, key: NO_KEY, before, after, children: NO_DIFF });
        continue;
      }
      const [, sign, , payload] = record;
      const hasPresence = schema.kind === 'container' && schema.presence;
      // Without a presence it went with its last child, and no record says so.
      if (this.modules === 'changed' && hasPresence && keyCountOf(record) === undefined) {
        mismatch(parent, schema.memberName, 'has a presence, and had none when it was stored');
      }
      const position = positionOf(record);
      const subject =
        sign !== '=' && this.hasChild(schema)
          ? yield* this.subtree(schema, payload)
          : this.instance(schema, payload);
      diff.push({
        schema,
        key: entryKey(schema, keyValues(schema, subject)),
        before: sign === '+' ? undefined : subject,
        after: sign === '-' ? undefined : subject,
        children: this.hasChild(schema) ? yield* this.changes(schema) : NO_DIFF,
        position: position && this.modules !== 'same' ? this.position(schema, payload, position) : position,
      });
    }
    return diff;
  }

  /** What one record holds by itself. */
  private instance(node: DataNode, payload: string | Leaves): Instance {
    return typeof payload === 'string' ? this.value(node, payload) : this.leaves(node, payload).finish();
  }

  /** The same, with the records below it. */
  private *subtree(node: DataNode, payload: string | Leaves): Work<Instance> {
    if (typeof payload === 'string') return this.value(node, payload);
    return yield* this.withChildren(node, this.leaves(node, payload));
  }

  private leaves(node: DataNode, payload: Leaves): BranchDraft {
    if (!isInner(node)) {
      return mismatch(node.parent, node.memberName, `is stored with children, but is a ${node.kind}`);
    }
    const draft = new BranchDraft(EMPTY);
    for (const [name, text] of Object.entries(payload)) {
      const child = childNamed(node, name);
      add(draft, child, this.value(child, text));
    }
    const missing = node.kind === 'list' && node.keys.find((key) => draft.count(key) === 0);
    if (missing) mismatch(node, missing.name, 'is a key, but a stored entry lacks it');
    return draft;
  }

  private *withChildren(node: SchemaNode, draft: BranchDraft): Work<Branch> {
    for (let record; (record = this.childOf(node));) {
      if (isPauseDue()) yield;
      const child = childNamed(node, record[2]);
      if (record[1] === '~') continue;
      const payload = record[3];
      add(
        draft,
        child,
        this.hasChild(child) ? yield* this.subtree(child, payload) : this.instance(child, payload),
      );
    }
    return draft.finish();
  }

  /** An anchor has its keys in the order of the old `key` statement, which the payload's leaves begin with. */
  private position(node: DataNode, payload: string | Leaves, stored: StoredPosition): StoredPosition {
    const names = typeof payload === 'string' ? [node.memberName] : Object.keys(payload);
    const convert = (anchor: Anchor): Anchor =>
      anchor &&
      keyLeavesOf(node).map((key) =>
        this.value(
          key,
          anchor[names.indexOf(key.memberName)] ??
            mismatch(node, key.name, 'is a key, and was none when the list was stored'),
        ),
      );
    return Object.fromEntries(
      Object.entries<Anchor>({ ...stored }).map(([side, anchor]) => [side, convert(anchor)]),
    );
  }

  private single(node: DataNode, text: string): string {
    return node.kind === 'leaf-list'
      ? mismatch(node.parent, node.memberName, 'is stored as a leaf')
      : this.value(node, text);
  }

  private value(node: DataNode, text: string): string {
    if (isInner(node)) {
      return mismatch(node.parent, node.memberName, `is stored as a value, but is a ${node.kind}`);
    }
    if (this.modules === 'same' || !isTyped(node)) return text;
    // Only a type with several spellings knows notes.
    const value = node.type.parse(node.type.hasSpellings ? text : textOf(text), this.schema.modules.stored);
    if (!(value instanceof Rejection)) return value;
    return mismatch(
      node.parent,
      node.memberName,
      `is stored as ${quote(shownValue(node, text))}, which ${value.reason}`,
    );
  }

  private hasChild(parent: SchemaNode): boolean {
    return this.next?.[0] === parent.depth + 1;
  }

  private childOf(parent: SchemaNode): DiffRecord | undefined {
    return this.hasChild(parent) ? this.advance() : undefined;
  }

  private advance(): DiffRecord | undefined {
    const current = this.next;
    const { done, value } = this.records.next();
    this.next = done ? undefined : value;
    return current;
  }
}

/** Applies a stored diff to the very tree that it was taken from. */
export function applyStoredDiff(tree: Branch, diff: Diff): Work<Branch> {
  return patch(tree, diff, (_, path) => {
    throw new SchemaMismatch(
      `${formatPath(path)} is stored with keys, cases or presence that do not match these modules`,
    );
  });
}
