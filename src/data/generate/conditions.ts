import { getOrCreate } from '../../common/collections.js';
import type { Expression } from '../../xpath/ast.js';
import type { Condition } from '../../yang/condition.js';
import { DependencyFinder } from '../../yang/dependencies.js';
import { type DataNode, isTyped, type TypedNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { splitPrefix } from '../../yang/source/statement.js';
import { keyOrSelf } from './key-targets.js';
import type { Random } from './random.js';

const LITERAL = /'([^']*)'|"([^"]*)"|(?<![\w.-])(\d+(?:\.\d+)?)/g;

const namedNodes = new WeakMap<DataNode, Map<Expression, readonly DataNode[]>>();

/** The nodes that a `when` or `must` of `node` names, or that a part of its expression does. */
export function nodesNamedIn(
  node: DataNode,
  condition: Condition,
  expression = condition.expression,
): readonly DataNode[] {
  const known = getOrCreate(namedNodes, node, () => new Map<Expression, readonly DataNode[]>());
  return getOrCreate(known, expression, () => {
    const when = node.whens.find((each) => each === condition);
    const part = { ...condition, expression, isOwn: when?.isOwn ?? true };
    return (
      when ? new DependencyFinder(node.parent).when(part, node) : new DependencyFinder(node).must(part)
    ).namedBy(part);
  });
}

/**
 * Values of leaves that are likely to make a `when` or `must` of `node` true. It understands `=` and `derived-from`
 * against a literal, joined by `and` and `or`, which is what most conditions are. Validation has the last word.
 */
export function valuesToSatisfy(
  node: DataNode,
  condition: Condition,
  schema: Schema,
  random: Random,
): [DataNode, string][] {
  const compare = (path?: Expression, literal?: Expression, derives = false): [DataNode, string][] => {
    if (!path || literal?.kind !== 'literal') return [];
    const leaf = path.kind === 'path' ? nodesNamedIn(node, condition, path).at(-1) : undefined;
    if (!leaf?.config || !isTyped(leaf)) return [];
    const text = String(literal.value);
    const texts = derives
      ? schema.identities.derivedFrom([identityIn(condition, text)]).map(({ id }) => id)
      : spellingsOf(text, condition, leaf);
    const values = validOnes(texts, leaf, schema);
    return values.length > 0 ? [[keyOrSelf(leaf), random.pick(values)]] : [];
  };
  const solve = (expression: Expression): [DataNode, string][] => {
    if (expression.kind === 'call' && expression.name.startsWith('derived-from')) {
      const [path, literal] = expression.args;
      const itself = expression.name === 'derived-from-or-self' ? compare(path, literal) : [];
      return itself.length > 0 ? itself : compare(path, literal, true);
    }
    if (expression.kind !== 'binary') return [];
    const { operator, left, right } = expression;
    if (operator === '=') return [...compare(left, right), ...compare(right, left)];
    if (operator === 'and') return [...solve(left), ...solve(right)];
    const ways = operator === 'or' ? sidesOfOr(expression).map(solve) : [];
    const useful = ways.filter(({ length }) => length > 0);
    return useful.length > 0 ? random.pick(useful) : [];
  };
  return solve(condition.expression);
}

/** The literals of some conditions, and the neighbours of their numbers, as far as they are values of `node`. */
export function valuesNamedIn(conditions: readonly Condition[], node: DataNode, schema: Schema): string[] {
  if (!isTyped(node)) return [];
  const texts = conditions.flatMap((condition) =>
    [...condition.statement.argument.matchAll(LITERAL)].flatMap(([, single, double, number]) =>
      number === undefined
        ? spellingsOf(single ?? double ?? '', condition, node)
        : [-1, 0, 1].map((step) => `${Number(number) + step}`),
    ),
  );
  return validOnes(texts, node, schema);
}

function sidesOfOr(expression: Expression): Expression[] {
  return expression.kind === 'binary' && expression.operator === 'or'
    ? [expression.left, expression.right].flatMap(sidesOfOr)
    : [expression];
}

function spellingsOf(literal: string, condition: Condition, { type }: TypedNode): string[] {
  const takesIdentity = type.members().some(({ builtIn }) => builtIn === 'identityref');
  return takesIdentity ? [literal, identityIn(condition, literal)] : [literal];
}

function identityIn({ unit }: Condition, literal: string): string {
  const [prefix, name] = splitPrefix(literal);
  return `${(unit.prefixes.get(prefix) ?? unit.module).name}:${name}`;
}

function validOnes(texts: readonly string[], { type }: TypedNode, { modules }: Schema): string[] {
  return texts
    .map((text) => type.parse(text, modules.canonical))
    .filter((value) => typeof value === 'string');
}
