import { quote } from '../common/wording.js';
import type { InstancePath } from '../yang/instance-path.js';
import { type Case, casesOf, type Choice, type DataNode, isSequence, isStructural } from '../yang/nodes.js';
import { BranchDraft } from './branch-draft.js';
import {
  childEdits,
  type Edit,
  type EditDocument,
  type Insert,
  isRemoval,
  keysOfEdit,
  type Operation,
  writes,
} from './edit.js';
import { type ErrorDetails, type ErrorTag, MAX_ERRORS, RpcError, throwIfAny } from './rpc-error.js';
import {
  asBranch,
  type Branch,
  EMPTY,
  entryKey,
  type Instance,
  instanceOf,
  isPositional,
  NO_KEY,
  positionKey,
} from './tree.js';

export interface Outcome {
  /** With every edit applied that could be. */
  readonly tree: Branch;
  readonly errors: readonly RpcError[];
}

/** RFC 6241 section 7.2. No constraint is checked here, not even `when`. */
export function applyEdits(tree: Branch, edits: readonly Edit[], defaultOperation: Operation): Outcome {
  const editor = new Editor('already exists');
  const base = defaultOperation === 'replace' ? EMPTY : tree;
  return { tree: editor.applyAll(base, tree, edits, defaultOperation), errors: editor.errors };
}

/** The tree that a complete document describes, in which no node may come twice. */
export function buildTree(edits: readonly Edit[]): Outcome {
  const editor = new Editor('is given twice');
  return { tree: editor.applyAll(EMPTY, EMPTY, edits, 'create'), errors: editor.errors };
}

/** The same, but it throws unless the whole document is sound. */
export function completeTree(document: EditDocument): Branch {
  const { tree, errors } = buildTree(document.edits);
  throwIfAny([...document.errors, ...errors]);
  return tree;
}

class Editor {
  readonly errors: RpcError[] = [];
  private readonly trail: Edit[] = [];

  constructor(private readonly existsWording: string) {}

  /** `original` is the branch before the request began, and `base` the one to change. */
  applyAll(base: Branch, original: Branch, edits: readonly Edit[], inherited: Operation): Branch {
    const draft = new BranchDraft(base);
    let chosen: Map<Choice, Case> | undefined;
    for (const edit of edits) {
      this.trail.push(edit);
      const picksCase = edit.schema.case !== undefined && writes(edit, inherited);
      if (!picksCase || this.choose(edit.schema, (chosen ??= new Map<Choice, Case>()))) {
        this.apply(draft, original, edit, edit.operation ?? inherited);
      }
      this.trail.pop();
    }
    return draft.finish();
  }

  private apply(draft: BranchDraft, original: Branch, edit: Edit, operation: Operation): void {
    const { schema, content } = edit;
    // A key names its entry, whatever happens to that.
    if (schema.kind === 'leaf' && schema.isKey && typeof content === 'string') {
      return draft.set(schema, NO_KEY, content);
    }
    const key = keyOf(edit, draft);
    const current = draft.get(schema, key);
    const former = instanceOf(original, schema, key);
    if (current !== undefined && operation === 'create') return this.fail('data-exists', this.existsWording);

    if (isRemoval(operation) || content === undefined) {
      // NSO also deletes what the same request removes anyway, such as the nodes of a case that it leaves.
      const existed = current !== undefined || former !== undefined || isStructural(schema);
      if (operation === 'delete' && !existed) {
        return this.fail('data-missing', 'does not exist, so it cannot be deleted');
      }
      return draft.delete(schema, key);
    }
    if (current === undefined && !isStructural(schema)) {
      // So too for a node of the old case that is only named on the way to a removal.
      if (former !== undefined && draft.rivalOf(schema) && !writes(edit, operation)) return;
      if (operation === 'none') {
        return this.fail('data-missing', 'does not exist, and the default-operation is none');
      }
    }
    if (edit.insert && !this.hasAnchor(draft, schema, edit.insert)) return;

    let next: Instance | undefined = current;
    if (typeof content !== 'string') {
      const base = operation === 'replace' ? EMPTY : asBranch(current);
      next = this.applyAll(base, asBranch(former), childEdits(edit), operation);
    } else if (operation !== 'none') {
      next = content;
    }
    if (next !== undefined && next !== current) draft.set(schema, key, next);
    if (edit.insert) place(draft, schema, key, edit.insert);
  }

  /** RFC 7950 section 8.3.1: one request has data for at most one case. */
  private choose(node: DataNode, chosen: Map<Choice, Case>): boolean {
    for (const own of casesOf(node)) {
      const other = chosen.get(own.choice) ?? own;
      if (other !== own) {
        const problem = `is in case ${own.name} of choice ${own.choice.name}, but case ${other.name} is given too`;
        this.fail('bad-element', problem, { info: { 'bad-element': node.name } });
        return false;
      }
      chosen.set(own.choice, own);
    }
    return true;
  }

  private hasAnchor(draft: BranchDraft, schema: DataNode, insert: Insert): boolean {
    if (!('anchor' in insert) || draft.get(schema, entryKey(schema, insert.anchor)) !== undefined) {
      return true;
    }
    this.fail(
      'bad-attribute',
      `cannot go ${insert.where} ${insert.anchor.map(quote).join(' ')}, which does not exist`,
      {
        appTag: 'missing-instance',
        info: { 'bad-attribute': schema.kind === 'list' ? 'key' : 'value', 'bad-element': schema.name },
      },
    );
    return false;
  }

  private fail(tag: ErrorTag, problem: string, details: ErrorDetails = {}): void {
    if (this.errors.length >= MAX_ERRORS) return;
    const path: InstancePath = this.trail.map((edit) => ({ schema: edit.schema, keys: keysOfEdit(edit) }));
    const line = this.trail.at(-1)?.line;
    this.errors.push(new RpcError(tag, `${nameOf(path)} ${problem}`, { ...details, path, line }));
  }
}

/** The last node of a path, as a message calls it. */
export function nameOf(path: InstancePath): string {
  const step = path.at(-1);
  return step ? [step.schema.name, ...step.keys.map(quote)].join(' ') : 'the configuration';
}

function keyOf(edit: Edit, draft: BranchDraft): string {
  const { schema } = edit;
  if (!isSequence(schema)) return NO_KEY;
  return isPositional(schema) ? positionKey(draft.count(schema) + 1) : entryKey(schema, keysOfEdit(edit));
}

function place(draft: BranchDraft, schema: DataNode, key: string, insert: Insert): void {
  const order = isSequence(schema) ? draft.entries(schema).order : undefined;
  if (!order) return;
  if (!('anchor' in insert)) return order.place(key, insert.where === 'first' ? undefined : order.previous());
  const anchor = entryKey(schema, insert.anchor);
  order.place(key, insert.where === 'after' ? anchor : order.previous(anchor));
}
