import type { Work } from '../../common/work.js';
import { type Diff, diffTrees } from '../../data/diff/diff.js';
import { resolveUnions } from '../../data/edit/resolve-unions.js';
import { type RpcError, throwIfAny } from '../../data/rpc-error.js';
import { replaceClearText } from '../../data/tailf/clear-text.js';
import type { Branch } from '../../data/tree/instance.js';
import { validateChanges, validateTree } from '../../data/validate/validate.js';
import type { Schema } from '../../yang/schema.js';
import type { Author } from '../author.js';
import type { OperFlagChanges, OperFlags } from '../oper-flags.js';

/** A version of running, and the oper flags that go with it. */
export interface RunningState {
  readonly tree: Branch;
  readonly operFlags: OperFlags;
}

/** A change that the device makes by itself. */
export interface OwnChange {
  readonly action: string;
  readonly edit: (running: Branch) => Work<Branch>;
  readonly operFlags: OperFlagChanges;
}

/** The vendor-specific steps of the commit pipeline. `Behaviour` says what each does. */
export interface PipelineSteps {
  /** If set, the first change of an empty device need not supply what the modules require. */
  readonly lenient: boolean;
  derive(before: Branch, after: RunningState, author: Author): Work<Branch>;
  check(before: Branch, after: RunningState): Work<RpcError[]>;
  operFlagsAfter(before: Branch, after: RunningState): Work<OperFlags>;
  afterCommit(before: Branch, after: RunningState): Work<OwnChange | undefined>;
  reportFailure(error: unknown): void;
}

/** A tree that may take the place of running. */
export interface Validated {
  readonly tree: Branch;
  /** From running. */
  readonly diff: Diff;
  /** The tree as its author left it, before the device derived, hashed or encrypted anything. */
  readonly requested: Branch;
}

/** Derives what the device adds, and checks the schema and then the vendor's rules. It throws the errors. */
export function* validateCommit(
  schema: Schema,
  steps: PipelineSteps,
  before: Branch,
  edited: RunningState,
  author: Author,
): Work<Validated> {
  const { operFlags } = edited;
  const requested = yield* resolveUnions(schema, before, edited.tree);
  const derived = yield* steps.derive(before, { tree: requested, operFlags }, author);
  const tree = yield* replaceClearText(schema, before, yield* resolveUnions(schema, requested, derived));
  const diff = yield* diffTrees(schema.root, before, tree);
  throwIfAny(yield* schemaErrorsOf(schema, steps, before, tree, diff));
  throwIfAny(yield* steps.check(before, { tree, operFlags }));
  return { tree, diff, requested };
}

/**
 * Checks an earlier or a saved configuration against the schema. An empty one is always accepted, because a device
 * may start empty although its modules have mandatory nodes. The next change must supply them.
 */
export function* validateRestored(
  schema: Schema,
  steps: PipelineSteps,
  before: Branch,
  requested: Branch,
): Work<Validated> {
  const tree = yield* replaceClearText(schema, before, requested);
  const diff = yield* diffTrees(schema.root, before, tree);
  if (tree.length > 0) throwIfAny(yield* schemaErrorsOf(schema, steps, before, tree, diff));
  return { tree, diff, requested };
}

function schemaErrorsOf(
  schema: Schema,
  { lenient }: PipelineSteps,
  before: Branch,
  tree: Branch,
  diff: Diff,
): Work<RpcError[]> {
  return before.length > 0 || lenient
    ? validateChanges(schema, tree, diff, before)
    : validateTree(schema, tree);
}
