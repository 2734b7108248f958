import { atOnce, isPauseDue, type Work } from '../../common/work.js';
import type { Condition } from '../../yang/condition.js';
import type { InstancePath } from '../../yang/instance-path.js';
import {
  type DataNode,
  isInner,
  isKeyLeaf,
  isNonPresence,
  isTyped,
  type SchemaNode,
} from '../../yang/nodes.js';
import { LeafrefType } from '../../yang/types/leafref.js';
import { alternativesOf } from '../../yang/types/union.js';
import { diffTrees } from '../diff/diff.js';
import { instancesBelow } from '../indexes/search.js';
import type { RpcError } from '../rpc-error.js';
import type { Branch } from '../tree/instance.js';
import { validateChanges, validateTree } from '../validate/validate.js';
import { nodesNamedIn, valuesNamedIn, valuesToSatisfy } from './conditions.js';
import { keyOrSelf } from './key-targets.js';
import { putWhereAllowed } from './put-where-allowed.js';
import type { TrialConfig } from './trial-config.js';

/**
 * Adding a missing node always makes progress. Guessing how to satisfy a condition may not, so guesses are
 * fewer.
 */
const MOST_STEPS = 300;
const MOST_GUESSES = 24;

/**
 * Makes a trial configuration valid by fixing one validation error at a time. Returns the error that it could
 * not fix. Errors that the trial started with are put up with, unless `scope` is `whole`.
 */
export function* repair(
  trial: TrialConfig,
  scope: 'changes' | 'whole' = 'changes',
): Work<RpcError | undefined> {
  const { schema } = trial.base;
  let checked: Branch | undefined;
  let errors: readonly RpcError[] = [];
  for (let steps = 0, guesses = 0; ; steps++) {
    if (isPauseDue()) yield;
    const { tree, lastValid } = trial;
    if (tree !== checked) {
      errors = yield* scope === 'whole'
        ? validateTree(schema, tree)
        : validateChanges(schema, tree, yield* diffTrees(schema.root, lastValid, tree), lastValid);
      checked = tree;
    }
    // Add missing nodes first, since that often satisfies a `must` or `when` too.
    const error = errors.find(isMissingNode) ?? errors[0];
    if (!error) trial.lastValid = tree;
    if (!error || steps === MOST_STEPS || guesses === MOST_GUESSES) return error;
    if (!(isMissingNode(error) && addMissingNode(trial, error))) {
      guesses++;
      if (!isMissingNode(error)) guess(trial, error);
    }
  }
}

function isMissingNode({ tag, details }: RpcError): boolean {
  return (
    tag === 'missing-element' || details.appTag === 'missing-choice' || details.appTag === 'too-few-elements'
  );
}

function addMissingNode(trial: TrialConfig, { details: { path = [], info } }: RpcError): boolean {
  const node: SchemaNode = path.at(-1)?.schema ?? trial.base.schema.root;
  const name = info?.['missing-choice'];
  if (name === undefined) return node.kind !== 'root' && trial.put(node, path) !== undefined;
  const cases = isInner(node)
    ? node.content.choices.find((choice) => choice.name === name)?.cases
    : undefined;
  const members =
    cases?.flatMap((each) => each.members).filter(({ config, isHidden }) => config && !isHidden) ?? [];
  return members.length > 0 && trial.put(trial.random.pick(members), path) !== undefined;
}

function guess(trial: TrialConfig, { tag, details: { path = [], appTag, info } }: RpcError): void {
  const { random } = trial;
  const node = path.at(-1)?.schema;
  if (!node) return;
  const duplicates = info?.['non-unique'];
  if (duplicates) return change(trial, random.pick(duplicates));
  if (appTag === 'instance-required') {
    const isFixed = node.kind !== 'leaf' || isKeyLeaf(keyOrSelf(node));
    return isFixed || random.below(3) === 0 ? createTarget(trial, path) : change(trial, path);
  }
  if (appTag === 'too-many-elements') return makeRoom(trial, node, path.slice(0, -1));
  const isWhen = tag === 'unknown-element';
  const conditions: readonly Condition[] = isWhen ? node.whens : node.musts;
  if (random.below(3) > 0 && satisfy(trial, node, conditions, path)) return;
  const reads = conditions.flatMap((condition) => nodesNamedIn(node, condition));
  const relevantNodes = [...new Set(isWhen ? reads : [node, ...reads])].filter(
    (each) => each.config && !isNonPresence(each),
  );
  if (relevantNodes.length === 0) return;
  const picked = random.pick(relevantNodes);
  const named = valuesNamedIn(conditions, picked, trial.base.schema);
  const wanted = new Map(named.length > 0 && random.below(3) > 0 ? [[picked, random.pick(named)]] : []);
  const before = trial.tree;
  const changed =
    isKeyLeaf(picked) || isTyped(picked) || !path.some(({ schema }) => schema === picked)
      ? trial.put(picked, path, wanted)
      : undefined;
  // Some conditions ask for a node to be absent.
  if (changed && picked !== node && !isKeyLeaf(keyOrSelf(picked)) && random.below(5) === 0) {
    trial.tree = before;
    if (trial.mayChange(changed)) trial.remove(changed);
  }
}

/** Writes the values that the conditions ask for, and says whether that changed anything. */
function satisfy(
  trial: TrialConfig,
  node: DataNode,
  conditions: readonly Condition[],
  path: InstancePath,
): boolean {
  const { tree, base, random } = trial;
  const wanted = new Map(conditions.flatMap((each) => valuesToSatisfy(node, each, base.schema, random)));
  for (const leaf of wanted.keys()) trial.put(leaf, path, wanted);
  return atOnce(diffTrees(base.schema.root, tree, trial.tree)).length > 0;
}

function change(trial: TrialConfig, path: InstancePath): void {
  const node = path.at(-1)?.schema;
  if (node) trial.put(node, path);
}

function createTarget(trial: TrialConfig, path: InstancePath): void {
  const cursor = trial.at(path);
  if (cursor?.value === undefined || !isTyped(cursor.schema)) return;
  const type = alternativesOf(cursor.schema.type).find((each) => each instanceof LeafrefType);
  if (!type?.path.target.config) return;
  const { target, depth, predicates } = type.path;
  const wanted = new Map<DataNode, string>([[target, cursor.value]]);
  for (const { key, route } of predicates) {
    const value = instancesBelow(cursor.ancestorAt(route.depth), route.target)[0]?.value;
    if (value === undefined) return void trial.put(route.target, path.slice(0, route.depth));
    wanted.set(key, value);
  }
  putWhereAllowed(trial, target, path.slice(0, depth), wanted, !isKeyLeaf(keyOrSelf(target)));
}

/** A full list takes a new entry only in place of an old one. */
function makeRoom(trial: TrialConfig, list: DataNode, parent: InstancePath): void {
  const entries = [...(trial.at(parent)?.stored(list) ?? [])].filter(({ path }) => trial.mayChange(path));
  if (entries.length > 0) trial.remove(trial.random.pick(entries).path);
}
