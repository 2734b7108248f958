import { getOrCreate } from '../../common/collections.js';
import { isPauseDue, type Work } from '../../common/work.js';
import { formatUnmaskedPath, type InstancePath, nameOf } from '../../yang/instance-path.js';
import {
  type Case,
  casesOf,
  type Choice,
  type DataNode,
  isKeyLeaf,
  isNonPresence,
  isSequence,
} from '../../yang/nodes.js';
import { quoteKeys } from '../../yang/secrets/mask.js';
import { type ErrorDetails, type ErrorTag, MAX_ERRORS, RpcError, throwIfAny } from '../rpc-error.js';
import { BranchDraft } from '../tree/branch-draft.js';
import type { Branch, Instance } from '../tree/instance.js';
import {
  asBranch,
  asValue,
  EMPTY,
  hasSpellings,
  instanceOf,
  isPositional,
  NO_KEY,
  positionKey,
} from '../tree/tree.js';
import {
  type Edit,
  type EditDocument,
  type EditOperation,
  editsIn,
  type Insert,
  isRemoval,
  keysOfEdit,
  writesOrCreates,
} from './edit.js';
import { newBranch } from './new-branch.js';

export interface EditResult {
  /** The tree with all the edits applied that did not fail. */
  readonly tree: Branch;
  readonly errors: readonly RpcError[];
}

/** RFC 6241 section 7.2. No constraint is checked here, not even `when`. */
export function* applyEdits(
  tree: Branch,
  edits: readonly Edit[],
  defaultOperation: EditOperation,
  skipped?: ReadonlySet<Edit>,
): Work<EditResult> {
  const editor = new Editor('already exists', [], skipped);
  const base = defaultOperation === 'replace' ? EMPTY : tree;
  return { tree: yield* editor.applyAll(base, tree, edits, defaultOperation), errors: editor.errors };
}

/**
 * Builds the tree that a complete document describes. A repeated node is an error. `top` is the path to its
 * root.
 */
export function* buildTree(edits: readonly Edit[], top: InstancePath = []): Work<EditResult> {
  const editor = new Editor('is given twice', top);
  return { tree: yield* editor.applyAll(EMPTY, EMPTY, edits, 'create'), errors: editor.errors };
}

/** Like `buildTree`, but throws if the document has any error. */
export function* completeTree(document: EditDocument, top: InstancePath = []): Work<Branch> {
  const { tree, errors } = yield* buildTree(document.edits, top);
  throwIfAny([...document.errors, ...errors]);
  return tree;
}

class Editor {
  readonly errors: RpcError[] = [];
  private readonly trail: Edit[] = [];
  /** The key of each edit in `trail`. In a list without keys, that is the entry's position. */
  private readonly trailKeys: string[] = [];
  /**
   * The case that the request has chosen for each choice, by the parent's path, since a parent can occur twice.
   */
  private readonly chosen = new Map<string, Map<Choice, Case>>();

  constructor(
    private readonly existsWording: string,
    private readonly top: InstancePath,
    private readonly skipped?: ReadonlySet<Edit>,
  ) {}

  /** `original` is the branch before the request began, and `base` the one to change. */
  *applyAll(base: Branch, original: Branch, edits: readonly Edit[], inherited: EditOperation): Work<Branch> {
    const draft = new BranchDraft(base);
    let chosen: Map<Choice, Case> | undefined;
    for (const edit of edits) {
      if (this.skipped?.has(edit)) continue;
      if (edit.standsAlone) {
        this.chosen.clear();
        chosen = undefined;
      }
      const { schema } = edit;
      if (schema.case) {
        chosen ??= getOrCreate(this.chosen, formatUnmaskedPath(this.path), () => new Map<Choice, Case>());
      }
      const key = keyOf(edit, draft);
      const former = instanceOf(original, schema, key);
      this.trail.push(edit);
      this.trailKeys.push(key);
      if (!chosen || !schema.case || this.choose(edit, inherited, former, chosen)) {
        const operation = edit.operation ?? inherited;
        const current = draft.get(schema, key);
        if (this.begin(draft, edit, operation, key, current, former)) {
          let next = current;
          const content =
            current !== undefined && hasSpellings(schema) ? respelt(edit, current) : edit.content;
          if (typeof content === 'object') {
            const inner = operation === 'replace' ? EMPTY : asBranch(current);
            const isAllNew = inner.length === 0 && operation !== 'none' && !this.skipped?.size;
            next = isAllNew ? newBranch(content) : undefined;
            next ??= yield* this.applyAll(inner, asBranch(former), editsIn(content), operation);
          } else if (operation !== 'none') next = content;
          if (next !== undefined && next !== current) draft.set(schema, key, next);
          if (edit.insert && operation !== 'none') place(draft, schema, key, edit.insert);
        }
      }
      this.trail.pop();
      this.trailKeys.pop();
      if (isPauseDue()) yield;
    }
    return draft.finish();
  }

  /**
   * Handles an edit that fails, removes a node or sets a key. Returns true if the caller still has to write the
   * node.
   */
  private begin(
    draft: BranchDraft,
    edit: Edit,
    operation: EditOperation,
    key: string,
    current: Instance | undefined,
    former: Instance | undefined,
  ): boolean {
    const { schema, content, insert } = edit;
    if (isKeyLeaf(schema) && typeof content === 'string') {
      // A key leaf only identifies its entry, so its operation is ignored.
      draft.set(schema, NO_KEY, content);
    } else if (current !== undefined && operation === 'create') {
      this.fail('data-exists', this.existsWording);
    } else if (edit.isDefault !== undefined && operation === 'none') {
      this.fail(
        'invalid-value',
        'has the default attribute, so its operation must be create, merge or replace',
      );
    } else if (isRemoval(operation) || content === undefined || edit.isDefault) {
      // NSO sends a `delete` even for a node that the same request removes anyway, as when it switches case. So
      // a node that existed before the request may be deleted.
      const existed = current !== undefined || former !== undefined || isNonPresence(schema);
      if (operation === 'delete' && !existed) {
        this.fail('data-missing', 'does not exist, so it cannot be deleted');
      } else if (operation !== 'none') draft.delete(schema, key);
    } else if (operation === 'none' && current === undefined && !isNonPresence(schema)) {
      this.fail('data-missing', 'does not exist, and the default-operation is none');
    } else {
      return !insert || operation === 'none' || this.hasAnchor(draft, schema, insert);
    }
    return false;
  }

  /** Whether to apply an edit of a node in a case. One request has data for one case only (RFC 7950 8.3.1). */
  private choose(
    edit: Edit,
    inherited: EditOperation,
    former: Instance | undefined,
    chosen: Map<Choice, Case>,
  ): boolean {
    const cases = casesOf(edit.schema);
    const lost = cases.find((own) => (chosen.get(own.choice) ?? own) !== own);
    if (!writesOrCreates(edit, inherited, former)) {
      // The edit only removes nodes. If another case was chosen they are gone already, and applying the edit
      // could recreate this case.
      return !lost || isRemoval(edit.operation ?? inherited);
    }
    if (lost) {
      const problem = `is in case ${lost.name} of choice ${lost.choice.name}, but case ${chosen.get(lost.choice)?.name} is given too`;
      this.fail('bad-element', problem, { info: { 'bad-element': edit.schema.name } });
    } else {
      for (const own of cases) chosen.set(own.choice, own);
    }
    return !lost;
  }

  private get path(): InstancePath {
    const steps = this.trail.map((edit, index) => {
      const { schema } = edit;
      const isKeyless = schema.kind === 'list' && isPositional(schema);
      return { schema, keys: isKeyless ? [String(Number(this.trailKeys[index]))] : keysOfEdit(edit) };
    });
    return [...this.top, ...steps];
  }

  private hasAnchor(draft: BranchDraft, schema: DataNode, insert: Insert): boolean {
    if (!('anchor' in insert) || draft.get(schema, draft.findKey(schema, insert.anchor)) !== undefined) {
      return true;
    }
    this.fail(
      'bad-attribute',
      `cannot go ${insert.where} ${quoteKeys(schema, insert.anchor).join(' ')}, which does not exist`,
      {
        appTag: 'missing-instance',
        info: { 'bad-attribute': schema.kind === 'list' ? 'key' : 'value', 'bad-element': schema.name },
      },
    );
    return false;
  }

  private fail(tag: ErrorTag, problem: string, details: ErrorDetails = {}): void {
    if (this.errors.length >= MAX_ERRORS) return;
    const { path } = this;
    const line = this.trail.at(-1)?.line;
    this.errors.push(new RpcError(tag, `${nameOf(path)} ${problem}`, { ...details, path, line }));
  }
}

function keyOf(edit: Edit, draft: BranchDraft): string {
  const { schema } = edit;
  if (!isSequence(schema)) return NO_KEY;
  return isPositional(schema)
    ? positionKey(draft.count(schema) + 1)
    : draft.findKey(schema, keysOfEdit(edit));
}

/** An entry keeps the spelling of its keys, whichever spelling an edit has found it by. */
function respelt({ content }: Edit, entry: Instance): Edit['content'] {
  if (typeof entry === 'string') return entry;
  if (typeof content !== 'object') return content;
  return editsIn(content).map((child) =>
    isKeyLeaf(child.schema) ? { ...child, content: asValue(entry[child.schema.slot]) } : child,
  );
}

function place(draft: BranchDraft, schema: DataNode, key: string, insert: Insert): void {
  const order = isSequence(schema) ? draft.entries(schema).order : undefined;
  if (!order) return;
  if (!('anchor' in insert)) return order.place(key, insert.where === 'first' ? undefined : order.previous());
  const anchor = draft.findKey(schema, insert.anchor);
  order.place(key, insert.where === 'after' ? anchor : order.previous(anchor));
}
