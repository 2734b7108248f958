export const AXES = [
  'ancestor',
  'ancestor-or-self',
  'attribute',
  'child',
  'descendant',
  'descendant-or-self',
  'following',
  'following-sibling',
  'namespace',
  'parent',
  'preceding',
  'preceding-sibling',
  'self',
] as const;

export type Axis = (typeof AXES)[number];

/** An absent `name` is `*`. An absent `namespace` means that the test has no prefix. */
export interface NameTest {
  readonly kind: 'name';
  readonly namespace: string | undefined;
  readonly name: string | undefined;
}

export type NodeTest = NameTest | { readonly kind: 'node' | 'text' | 'comment' | 'processing-instruction' };

export interface Step {
  readonly axis: Axis;
  readonly test: NodeTest;
  readonly predicates: readonly Expression[];
}

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';
export type Arithmetic = '+' | '-' | '*' | 'div' | 'mod';
export type Operator = 'or' | 'and' | '|' | Comparison | Arithmetic;

export interface PathExpression {
  readonly kind: 'path';
  readonly start: 'root' | 'context' | Expression;
  readonly steps: readonly Step[];
}

export interface BinaryExpression {
  readonly kind: 'binary';
  readonly operator: Operator;
  readonly left: Expression;
  readonly right: Expression;
}

export interface FunctionCall {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
}

export type Expression =
  | { readonly kind: 'literal'; readonly value: string | number }
  | { readonly kind: 'negate'; readonly operand: Expression }
  | { readonly kind: 'filter'; readonly primary: Expression; readonly predicates: readonly Expression[] }
  | BinaryExpression
  | FunctionCall
  | PathExpression;

/** What the parser checks a call against. */
export interface Signature {
  readonly arity: readonly [least: number, most: number];
  readonly takesNodeSet?: boolean;
  readonly givesNodeSet?: boolean;
}

/** A predicate of the form `[child = operand]`, whose operand is the same for every candidate. */
export interface KeyPredicate {
  readonly key: NameTest & { readonly name: string };
  readonly operand: Expression;
}

export function asKeyPredicate(predicate: Expression): KeyPredicate | undefined {
  if (predicate.kind !== 'binary' || predicate.operator !== '=') return undefined;
  return keyAndOperand(predicate.left, predicate.right) ?? keyAndOperand(predicate.right, predicate.left);
}

/** A key predicate that every node which passes `predicate` also passes, and that can be applied first. */
export function keyPredicateIn(predicate: Expression): KeyPredicate | undefined {
  if (predicate.kind !== 'binary' || predicate.operator !== 'and') return asKeyPredicate(predicate);
  return usesPosition(predicate)
    ? undefined
    : (keyPredicateIn(predicate.left) ?? keyPredicateIn(predicate.right));
}

function usesPosition(expression: Expression): boolean {
  switch (expression.kind) {
    case 'literal':
      return false;
    case 'negate':
      return usesPosition(expression.operand);
    case 'binary':
      return usesPosition(expression.left) || usesPosition(expression.right);
    case 'call':
      return (
        expression.name === 'position' || expression.name === 'last' || expression.args.some(usesPosition)
      );
    case 'filter':
      return usesPosition(expression.primary);
    case 'path':
      return typeof expression.start !== 'string' && usesPosition(expression.start);
  }
}

function keyAndOperand(side: Expression, operand: Expression): KeyPredicate | undefined {
  if (side.kind !== 'path' || side.start !== 'context' || side.steps.length !== 1) return undefined;
  const [step] = side.steps;
  if (step?.axis !== 'child' || step.predicates.length > 0 || step.test.kind !== 'name') return undefined;
  const { name } = step.test;
  return name !== undefined && isFixed(operand) ? { key: { ...step.test, name }, operand } : undefined;
}

function isFixed(expression: Expression): boolean {
  if (expression.kind === 'literal') return typeof expression.value === 'string';
  if (expression.kind === 'call') return expression.name === 'current';
  if (expression.kind !== 'path' || expression.start === 'context') return false;
  return expression.start === 'root' || isFixed(expression.start);
}
