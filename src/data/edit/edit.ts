import { getOrCreate } from '../../common/collections.js';
import { required } from '../../common/errors.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { childrenOf, type DataNode, isKeyLeaf, isNonPresence, keyLeavesOf } from '../../yang/nodes.js';
import type { RpcError } from '../rpc-error.js';
import type { Branch, Instance } from '../tree/instance.js';
import { asBranch, entryKey, instanceOf, keyValues, pairsOf } from '../tree/tree.js';

/** RFC 6241 section 7.2. */
export const EDIT_OPERATIONS = ['merge', 'replace', 'create', 'delete', 'remove'] as const;
export type EditOperation = (typeof EDIT_OPERATIONS)[number] | 'none';

/** RFC 7950 sections 7.7.9 and 7.8.6. */
export type Insert =
  | { readonly where: 'first' | 'last' }
  | { readonly where: 'before' | 'after'; readonly anchor: readonly string[] };

/** A requested change of one node, with its value already checked and canonical. */
export interface Edit {
  readonly schema: DataNode;
  /** Undefined if it inherits the operation of its parent. */
  readonly operation: EditOperation | undefined;
  /** The value of a terminal node, or the edits inside another. Undefined takes a leaf back to its default. */
  readonly content: string | readonly Edit[] | BuiltContent | undefined;
  readonly insert: Insert | undefined;
  /** The `default` attribute of RFC 6243, if it was given. True takes the node back to its default. */
  readonly isDefault?: boolean;
  /** For the edits of a YANG Patch (RFC 8072): each may choose another case than those before it. */
  readonly standsAlone?: boolean;
  readonly line: number | undefined;
}

/**
 * The edits inside a list entry, if all they do is give values, as the branch that they would make. A bulk edit is
 * nearly all such entries, and an `Edit` for each leaf would take several times the memory of the data.
 */
export class BuiltContent {
  private expanded: readonly Edit[] | undefined = undefined;

  constructor(
    private readonly node: DataNode,
    readonly branch: Branch,
    private readonly line: number | undefined,
  ) {}

  /** Always the same objects, since edits are told apart by identity. They all have the line of the entry. */
  get edits(): readonly Edit[] {
    return (this.expanded ??= childrenOf(this.node).flatMap((child) =>
      [...pairsOf(this.branch, child)].map(([, instance]) => {
        const content =
          typeof instance === 'string' ? instance : new BuiltContent(child, instance, this.line);
        return { ...editOf(child, content), line: this.line };
      }),
    ));
  }
}

/** The result of reading a document. Invalid nodes are left out of `edits`. */
export interface EditDocument {
  readonly edits: readonly Edit[];
  readonly errors: readonly RpcError[];
}

const NO_EDITS: readonly Edit[] = [];

export function editsIn(content: readonly Edit[] | BuiltContent): readonly Edit[] {
  return content instanceof BuiltContent ? content.edits : content;
}

export function childEdits({ content }: Edit): readonly Edit[] {
  return typeof content === 'object' ? editsIn(content) : NO_EDITS;
}

export function isRemoval(operation: EditOperation | undefined): boolean {
  return operation === 'delete' || operation === 'remove';
}

/** The values that pick the entry which an edit is about. */
export function keysOfEdit(edit: Edit): string[] {
  const { schema, content } = edit;
  if (schema.kind === 'leaf-list') return typeof content === 'string' ? [content] : [];
  if (schema.kind !== 'list') return [];
  if (content instanceof BuiltContent) return keyValues(schema, content.branch);
  const keys: string[] = [];
  for (const key of schema.keys) {
    let value: Edit['content'];
    for (const child of childEdits(edit)) {
      if (child.schema === key) {
        value = child.content;
        break;
      }
    }
    keys.push(typeof value === 'string' ? value : '');
  }
  return keys;
}

/** Whether an edit asks for its node to exist, and does not merely pass through it to remove something. */
export function writes(edit: Edit, inherited: EditOperation): boolean {
  const operation = edit.operation ?? inherited;
  if (isRemoval(operation) || edit.content === undefined || edit.isDefault) return false;
  const children = childEdits(edit).filter(({ schema }) => !isKeyLeaf(schema));
  const mayPassThrough = children.length > 0 && edit.operation === undefined && inherited === 'merge';
  if (operation !== 'none' && !isNonPresence(edit.schema) && !mayPassThrough) return true;
  return children.some((child) => writes(child, operation));
}

/**
 * Like `writes`, given the node as it was before the request. An edit cannot pass through a list entry or a
 * presence container that does not exist, so it creates it.
 */
export function writesOrCreates(edit: Edit, inherited: EditOperation, former: Instance | undefined): boolean {
  return writes(edit, inherited) || creates(edit, inherited, former);
}

function creates(edit: Edit, inherited: EditOperation, former: Instance | undefined): boolean {
  const operation = edit.operation ?? inherited;
  if (isRemoval(operation) || typeof edit.content !== 'object') return false;
  if (former === undefined && operation !== 'none' && !isNonPresence(edit.schema)) return true;
  return childEdits(edit).some((child) => {
    const key = entryKey(child.schema, keysOfEdit(child));
    return creates(child, operation, instanceOf(asBranch(former), child.schema, key));
  });
}

const byIdentity = new WeakMap<readonly Edit[], Map<string, Edit[]>>();

/** The edits of the node at a path, with their operations in effect. A request can name a node more than once. */
export function editsAt(
  edits: readonly Edit[],
  [step, ...rest]: InstancePath,
  inherited: EditOperation,
): { edit: Edit; operation: EditOperation }[] {
  const identity = (schema: DataNode, keys: readonly string[]): string =>
    [schema.slot, ...keyLeavesOf(schema).map(({ type }, i) => type.comparable(keys[i] ?? ''))].join('\0');
  const index = getOrCreate(byIdentity, edits, () => {
    const built = new Map<string, Edit[]>();
    for (const edit of edits) {
      getOrCreate(built, identity(edit.schema, keysOfEdit(edit)), () => []).push(edit);
    }
    return built;
  });
  return ((step && index.get(identity(step.schema, step.keys))) ?? []).flatMap((edit) => {
    const operation = edit.operation ?? inherited;
    return rest.length > 0 ? editsAt(childEdits(edit), rest, operation) : { edit, operation };
  });
}

export function editOf(schema: DataNode, content: Edit['content'], operation?: EditOperation): Edit {
  return { schema, operation, content, insert: undefined, line: undefined };
}

/** An edit that leads down a path, and at its end applies `operation` with `content`. */
export function editAt(
  path: InstancePath,
  operation: EditOperation,
  content: Exclude<Edit['content'], BuiltContent> = NO_EDITS,
): Edit {
  const [step, ...rest] = path;
  const { schema, keys } = required(step, 'the end of a path');
  const own = rest.length > 0 ? undefined : operation;
  const inner = rest.length > 0 ? [editAt(rest, operation, content)] : content;
  if (schema.kind === 'leaf-list') return editOf(schema, keys[0], own);
  if (schema.kind !== 'list' || typeof inner !== 'object') return editOf(schema, inner, own);
  return editOf(schema, [...schema.keys.map((key, index) => editOf(key, keys[index])), ...inner], own);
}
