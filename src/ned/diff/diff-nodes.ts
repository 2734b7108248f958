import { getOrCreate } from '../../common/collections.js';
import { type Condition, conditionText } from '../../yang/condition.js';
import type { Features } from '../../yang/features.js';
import {
  casesOf,
  type Choice,
  type DataNode,
  type InnerNode,
  isInner,
  isNonPresence,
  isSequence,
  isTyped,
  schemaPathOf,
} from '../../yang/nodes.js';
import { EqualContent } from '../../yang/plain-content.js';
import { textOf } from '../../yang/types/value.js';
import { membersOf, uniquesOf } from '../node-descriptions.js';
import {
  breaking,
  changesOf,
  compareConstraints,
  compareValue,
  compatible,
  type Difference,
  missingFrom,
  type ModelChange,
} from './change.js';
import { diffTypes } from './diff-types.js';
import {
  compareDocumentation,
  compareIfFeatures,
  compareStatus,
  unlessInvalid,
  withModuleNames,
} from './statements.js';

export interface NodeScope {
  /** Only the nodes of these modules are compared. */
  readonly modules: ReadonlySet<string>;
  /** The features of the newer modules, with those switched off that the older ones lack. */
  readonly oldFeatures: Features;
}

/** Compares two schema trees. A node that is added or removed is reported once, without its descendants. */
export function diffNodes(before: InnerNode, after: InnerNode, scope: NodeScope, path = ''): ModelChange[] {
  return diffContent(before, after, scope, path, new EqualContent());
}

function diffContent(
  before: InnerNode,
  after: InnerNode,
  scope: NodeScope,
  path: string,
  equal: EqualContent,
): ModelChange[] {
  const [old, next] = [membersOf(before), membersOf(after)];
  const moved = reordered(old, next);
  const choices = [...diffChoices(before, after, scope)].flatMap(([choice, differences]) => {
    const module = choice.cases.flatMap(({ members }) => members)[0]?.module.name ?? after.module?.name ?? '';
    return scope.modules.has(module) ? changesOf(module, `${path}/(${choice.name})`, differences) : [];
  });
  const nodes = [...new Map([...old, ...next])].flatMap(([name, node]) => {
    const [was, is, here] = [old.get(name), next.get(name), `${path}/${name}`];
    const below =
      was && is && was.kind === is.kind && isInner(was) && isInner(is)
        ? equal.differences(was, is, () => diffContent(was, is, scope, here, equal))
        : [];
    if (!scope.modules.has(node.module.name)) return below;
    const report = (subject: string, differences: Difference[]): ModelChange[] =>
      changesOf(node.module.name, subject, differences);
    if (was && is) {
      const order = moved.get(name);
      return [
        ...report(here, [...diffNode(was, is), ...(order ? [breaking(`it now comes before ${order}`)] : [])]),
        ...below,
      ];
    }
    const difference = is ? addition(is, before, scope) : breaking(`the ${keywordOf(node)} is removed`);
    // An operation is two members, its input and its output, and is reported for the first.
    if (node.slot >= 0 || !name.includes('/')) return report(here, [difference]);
    return name.endsWith('/input') ? report(`${path}/${node.memberName}`, [difference]) : [];
  });
  return [...choices, ...nodes];
}

function keywordOf({ statement: { keyword, parent } }: DataNode): string {
  return keyword === 'input' || keyword === 'output' ? (parent?.keyword ?? keyword) : keyword;
}

/** A "mandatory node" of RFC 7950 section 3. A node or choice for which `isExcused` holds does not count. */
function isMandatory(node: DataNode, isExcused: (node: DataNode) => boolean = () => false): boolean {
  if (isExcused(node)) return false;
  if (isSequence(node)) return node.elements.min > 0;
  if (node.kind !== 'container') return node.mandatory;
  if (node.hasPlainContent) return false;
  const { children, choices } = node.content;
  return (
    isNonPresence(node) &&
    (children.some((child) => !child.case && isMandatory(child, isExcused)) ||
      choices.some((choice) => !choice.case && isMandatoryChoice(choice, isExcused)))
  );
}

function isMandatoryChoice({ mandatory, cases }: Choice, isExcused: (node: DataNode) => boolean): boolean {
  return mandatory && !cases.every(({ members }) => members.every(isExcused));
}

function needsNewFeature({ ifFeatures }: DataNode, { oldFeatures }: NodeScope): boolean {
  return ifFeatures.some((each) => unlessInvalid(() => oldFeatures.holds(each)) === false);
}

/** The innermost case that holds a node, with those around it. */
function placeOf(node: DataNode): string {
  const cases = casesOf(node).map(({ choice, name }) => `${choice.name}/${name}`);
  return node.case ? `case ${cases.reverse().join('/')}` : 'outside any choice';
}

function isInNewCase(node: DataNode | Choice, { content }: InnerNode): boolean {
  const holder = node.case;
  if (!holder) return false;
  const choice = content.choices.find(({ name }) => name === holder.choice.name);
  return !choice?.cases.some(({ name }) => name === holder.name);
}

function addition(node: DataNode, oldParent: InnerNode, scope: NodeScope): Difference {
  return isMandatory(node, (each) => needsNewFeature(each, scope)) && !isInNewCase(node, oldParent)
    ? breaking(`a mandatory ${keywordOf(node)} is added`)
    : compatible(`the ${keywordOf(node)} is added`);
}

function* diffChoices(
  before: InnerNode,
  after: InnerNode,
  scope: NodeScope,
): Generator<[Choice, Difference[]]> {
  const defaultOf = ({ cases }: Choice): string | undefined => cases.find(({ isDefault }) => isDefault)?.name;
  for (const is of after.content.choices) {
    // Two modules can each have a choice of one name here, so one with a member in common is preferred.
    const namesakes = before.content.choices.filter(({ name }) => name === is.name);
    const was = namesakes.find((choice) => firstMemberOf(choice) === firstMemberOf(is)) ?? namesakes[0];
    if (was) {
      yield [
        is,
        [
          ...compareValue('mandatory', was.mandatory, is.mandatory, was.mandatory),
          ...compareValue('the default case', defaultOf(was), defaultOf(is)),
        ],
      ];
    } else if (isMandatoryChoice(is, (node) => needsNewFeature(node, scope)) && !isInNewCase(is, before)) {
      yield [is, [breaking('a mandatory choice is added')]];
    }
  }
}

const firstMemberOf = ({ cases }: Choice): string | undefined => cases[0]?.members[0]?.memberName;

/**
 * For each data node that has moved ahead of a sibling, that sibling. No order is defined between modules, or
 * between the top-level nodes of different submodules.
 */
function reordered(
  old: ReadonlyMap<string, DataNode>,
  next: ReadonlyMap<string, DataNode>,
): Map<string, string> {
  const moved = new Map<string, string>();
  const previous = new Map<string, DataNode>();
  for (const [name, is] of next) {
    const was = old.get(name);
    if (!was || is.slot < 0 || [was, is].some((node) => node.kind === 'leaf' && node.isKey)) continue;
    const files = is.depth === 1 ? [was, is].map(({ statement }) => statement.root.argument) : [];
    const group = [is.module.name, ...files].join(' ');
    const last = getOrCreate(previous, group, () => was);
    if (last.slot > was.slot) moved.set(last.memberName, was.name);
    previous.set(group, was);
  }
  return moved;
}

function diffNode(was: DataNode, is: DataNode): Difference[] {
  if (keywordOf(was) !== keywordOf(is)) {
    return compareValue('the kind of node', keywordOf(was), keywordOf(is));
  }
  // `config` and `status` are inherited, so a change is reported only on the highest node.
  const [oldParent, newParent] = [was.parent, is.parent];
  const inheritsConfig = oldParent.config === was.config && newParent.config === is.config;
  const inheritsStatus =
    oldParent.kind !== 'root' &&
    newParent.kind !== 'root' &&
    oldParent.status === was.status &&
    newParent.status === is.status;
  return [
    ...(inheritsConfig ? [] : compareValue('config', was.config, is.config, is.config && !isMandatory(is))),
    ...(inheritsStatus ? [] : compareStatus(was.status, is.status)),
    ...(placeOf(was) === placeOf(is) ? [] : [breaking(`it moves from ${placeOf(was)} to ${placeOf(is)}`)]),
    ...compareIfFeatures(was.ifFeatures, is.ifFeatures, isMandatory(is) && !is.case),
    ...compareConstraints('when', conditionsOf(was.whens), conditionsOf(is.whens)),
    ...compareConstraints('must', conditionsOf(was.musts), conditionsOf(is.musts)),
    ...diffStructure(was, is),
    ...diffValues(was, is),
    ...compareDocumentation(was.substatements, is.substatements),
  ];
}

function diffStructure(was: DataNode, is: DataNode): Difference[] {
  const differences: Difference[] = [];
  if ('mandatory' in was && 'mandatory' in is) {
    differences.push(...compareValue('mandatory', was.mandatory, is.mandatory, was.mandatory));
  }
  if (was.kind === 'container' && is.kind === 'container') {
    differences.push(...compareValue('presence', was.presence, is.presence));
  }
  if (isSequence(was) && isSequence(is)) {
    const [old, next] = [was.elements, is.elements];
    const bound = (max: number): string => (max === Infinity ? 'unbounded' : `${max}`);
    const order = (byUser: boolean): string => (byUser ? 'user' : 'system');
    differences.push(
      ...compareValue('min-elements', old.min, next.min, next.min < old.min),
      ...compareValue('max-elements', bound(old.max), bound(next.max), next.max > old.max),
      ...compareValue('ordered-by', order(old.orderedByUser), order(next.orderedByUser)),
    );
  }
  if (was.kind === 'list' && is.kind === 'list') {
    const [oldKey, newKey] = [was, is].map(({ keys }) =>
      keys.length > 0 ? `"${keys.map(({ name }) => name).join(' ')}"` : undefined,
    );
    differences.push(
      ...compareValue('key', oldKey, newKey),
      ...missingFrom(uniquesOf(is), uniquesOf(was)).map((unique) => breaking(`${unique} is removed`)),
      ...missingFrom(uniquesOf(was), uniquesOf(is)).map((unique) => breaking(`${unique} is added`)),
    );
  }
  return differences;
}

function diffValues(was: DataNode, is: DataNode): Difference[] {
  if (!isTyped(was) || !isTyped(is)) return [];
  const [oldDefault, newDefault] = [was, is].map((node) => {
    if (node.kind === 'leaf' && node.defaultRef) return `from ${schemaPathOf(node.defaultRef.target)}`;
    const values = node.defaults.map((value) => `"${textOf(value)}"`);
    if (node.kind === 'leaf-list' && !node.elements.orderedByUser) values.sort();
    return values.length > 0 ? values.join(', ') : undefined;
  });
  return [
    ...diffTypes(was.type, is.type),
    ...compareValue('default', oldDefault, newDefault, oldDefault === undefined && is.kind === 'leaf'),
  ];
}

/** Conditions are identified by their parsed form, so that spacing and the choice of prefixes do not count. */
function conditionsOf(conditions: readonly Condition[]): Map<string, string> {
  return new Map(
    conditions.map((condition) => {
      const { expression, statement, module } = condition;
      const key = JSON.stringify(expression, (name, value: unknown) => {
        if (name === 'namespace' && value === module.namespace) return undefined;
        return name === 'value' && typeof value === 'string' ? withModuleNames(value, statement) : value;
      });
      return [key, conditionText(condition)];
    }),
  );
}
