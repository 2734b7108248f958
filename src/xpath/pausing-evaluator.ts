import { Deferral, tryTask, withDeferrals } from '../common/deferral.js';
import { isPauseDue, type Work } from '../common/work.js';
import {
  type BinaryExpression,
  type Comparison,
  type Expression,
  type FunctionCall,
  keyPredicateIn,
  type PathExpression,
  type Step,
} from './ast.js';
import { isReverseAxis, subtreesOn } from './axes.js';
import { chargeForNodes, ifShort, xpathBudget } from './budget.js';
import { type Context, type Environment, Evaluator, isAnyDescendant, passes } from './evaluator.js';
import { LargeNodeSetBuilder, rootOf, union, type XPathNode } from './node.js';
import {
  type Atom,
  atomToNumber,
  atomToString,
  calculate,
  compareAtoms,
  isNodeSet,
  nodesIn,
  toBoolean,
  type Value,
} from './values.js';

/** Like `evaluate`, with pauses. It must run within `xpathBudget`, whose steps tell what is long. */
export function evaluateWithPauses<N extends XPathNode<N>>(
  expression: Expression,
  node: N,
  environment: Environment<N>,
): Work<Value<N>> {
  return new PausingEvaluator(environment).evaluate(expression, { node, position: 1, size: 1 });
}

/** Undefined if a part takes many steps, or needs something that is slow to make, such as an index. */
function attempt<T>(part: () => T): T | undefined {
  const outcome = tryTask(() => ifShort(part));
  return outcome instanceof Deferral ? undefined : outcome;
}

/**
 * Tries each part of an expression with `Evaluator`, which cannot pause. A part that turns out to be long is given up and taken
 * apart, and its own parts are tried in turn. So only the few outer loops are generators.
 */
class PausingEvaluator<N extends XPathNode<N>> extends Evaluator<N> {
  /** The expressions that have been given up once. They are not tried whole again. */
  private readonly long = new Set<Expression>();

  *evaluate(expression: Expression, context: Context<N>): Work<Value<N>> {
    return this.shortValue(expression, context) ?? (yield* this.longValue(expression, context));
  }

  private shortValue(expression: Expression, context: Context<N>): Value<N> | undefined {
    if (this.long.has(expression)) return this.operands?.get(expression);
    return attempt(() => this.value(expression, context));
  }

  private *longValue(expression: Expression, context: Context<N>): Work<Value<N>> {
    this.long.add(expression);
    xpathBudget.spend(1);
    if (isPauseDue()) yield;
    switch (expression.kind) {
      case 'literal':
        return this.value(expression, context);
      case 'path':
        return yield* this.longPath(expression, context);
      case 'binary':
        return yield* this.longBinary(expression, context);
      case 'call':
        return yield* this.longCall(expression, context);
      case 'negate':
        return -(yield* this.numberOf(yield* this.evaluate(expression.operand, context)));
      case 'filter': {
        const nodes = nodesIn(yield* this.evaluate(expression.primary, context));
        return yield* this.longFilter(nodes, expression.predicates);
      }
    }
  }

  private *longBinary({ operator, ...sides }: BinaryExpression, context: Context<N>): Work<Value<N>> {
    const left = yield* this.evaluate(sides.left, context);
    if (operator === (toBoolean(left) ? 'or' : 'and')) return toBoolean(left);
    const right = yield* this.evaluate(sides.right, context);
    switch (operator) {
      case 'or':
      case 'and':
        return toBoolean(right);
      case '|':
        return yield* union(nodesIn(left), nodesIn(right));
      case '+':
      case '-':
      case '*':
      case 'div':
      case 'mod':
        return calculate(operator, yield* this.numberOf(left), yield* this.numberOf(right));
      default:
        return (
          attempt(() => this.compare(operator, left, right)) ??
          (yield* this.longCompare(operator, left, right))
        );
    }
  }

  /** A comparison with a boolean is never long. */
  private *longCompare(operator: Comparison, left: Value<N>, right: Value<N>): Work<boolean> {
    if (!isNodeSet(left) && !isNodeSet(right)) return compareAtoms(operator, left, right);
    if (isNodeSet(left) && isNodeSet(right)) return yield* this.compareNodeSets(operator, left, right);
    for (const node of nodesIn(isNodeSet(left) ? left : right)) {
      const text = yield* this.textOf(node);
      const side = (value: Value<N>): Atom => (isNodeSet(value) ? text : this.like(node, value));
      if (compareAtoms(operator, side(left), side(right))) return true;
    }
    return false;
  }

  private *compareNodeSets(operator: Comparison, left: readonly N[], right: readonly N[]): Work<boolean> {
    if (operator === '=' && left.length > right.length) [left, right] = [right, left];
    const others = yield* this.textsOf(right);
    for (const node of left) {
      const text = yield* this.textOf(node);
      if (operator === '=' && others.has(text)) return true;
      for (const other of operator === '=' ? [] : others) {
        if (compareAtoms(operator, text, other)) return true;
        if (isPauseDue()) yield;
      }
    }
    return false;
  }

  private *longCall(call: FunctionCall, context: Context<N>): Work<Value<N>> {
    const values: Value<N>[] = call.args.length > 0 ? [] : [[context.node]];
    for (const argument of call.args) values.push(yield* this.evaluate(argument, context));
    const texts = new Map<N, string>();
    const invoke = (): Value<N> =>
      this.invoke(
        call,
        context,
        (index) => values[index] ?? [],
        (node) => texts.get(node) ?? this.environment.stringValue(node),
      );
    const result = attempt(invoke);
    if (result !== undefined) return result;
    if (call.name === 'sum') {
      let sum = 0;
      for (const node of values.flatMap(nodesIn)) sum += atomToNumber(yield* this.textOf(node));
      return sum;
    }
    for (const [first] of values.map(nodesIn)) if (first) texts.set(first, yield* this.textOf(first));
    return yield* withDeferrals(invoke);
  }

  private *numberOf(value: Value<N>): Work<number> {
    return atomToNumber(!isNodeSet(value) ? value : value[0] ? yield* this.textOf(value[0]) : '');
  }

  private *textOf(node: N): Work<string> {
    if (isPauseDue()) yield;
    let text = attempt(() => this.environment.stringValue(node));
    if (text !== undefined) return text;
    const children = yield* withDeferrals(() => this.childrenOf(node));
    if (children.every(({ nodeKind }) => nodeKind === 'text')) return this.environment.stringValue(node);
    text = '';
    for (const child of chargeForNodes(children)) text += yield* this.textOf(child);
    return text;
  }

  private *textsOf(nodes: readonly N[]): Work<ReadonlySet<string>> {
    const known = this.stringValues?.get(nodes);
    if (known) return known;
    const texts = new Set<string>();
    for (const node of nodes) texts.add(yield* this.textOf(node));
    (this.stringValues ??= new WeakMap()).set(nodes, texts);
    return texts;
  }

  private *longPath({ start, steps }: PathExpression, context: Context<N>): Work<readonly N[]> {
    let nodes: readonly N[];
    if (start === 'context') nodes = [context.node];
    else nodes = start === 'root' ? [rootOf(context.node)] : nodesIn(yield* this.evaluate(start, context));
    for (let index = 0, step; (step = steps[index]) && nodes.length > 0; index++) {
      const next = isAnyDescendant(step) ? steps[index + 1] : undefined;
      const taken = next ?? step;
      const found = new LargeNodeSetBuilder<N>();
      const takeStep = (node: N): Work<void> => this.stepInto(found, taken, node);
      if (next) {
        yield* this.walk(nodes, takeStep);
        index++;
      } else for (const node of nodes) yield* takeStep(node);
      nodes = yield* found.build();
    }
    return nodes;
  }

  private *stepInto(found: LargeNodeSetBuilder<N>, step: Step, node: N): Work<void> {
    const nodes =
      attempt(() => this.step(step, node)) ??
      (yield* this.longFilter(yield* this.longCandidates(step, node), step.predicates));
    if (nodes.length > 0) yield* found.add(nodes);
    if (isPauseDue()) yield;
  }

  private *longCandidates(step: Step, node: N): Work<readonly N[]> {
    const tops = yield* withDeferrals(() => subtreesOn(step.axis, node, this.childrenOf));
    if (!tops) {
      return (
        (yield* this.longLookUp(step, node)) ?? (yield* withDeferrals(() => this.candidates(step, node)))
      );
    }
    const found: N[] = [];
    yield* this.walk(tops, (each) => void (this.matches(step.test, each) && found.push(each)));
    return isReverseAxis(step.axis) ? found.reverse() : found;
  }

  /** Answers `list[key = value]` from an index. Undefined if the list has to be scanned. */
  private *longLookUp(step: Step, parent: N): Work<readonly N[] | undefined> {
    const { test, predicates } = step;
    const keyed = predicates[0] && keyPredicateIn(predicates[0]);
    if (!keyed || !this.namesChild(step, test, parent)) return undefined;
    const operand = yield* this.evaluate(keyed.operand, { node: parent, position: 1, size: 1 });
    (this.operands ??= new Map()).set(keyed.operand, operand);
    const found = new LargeNodeSetBuilder<N>();
    for (const value of isNodeSet(operand) ? yield* this.textsOf(operand) : [atomToString(operand)]) {
      const entries = yield* withDeferrals(() => this.environment.lookUp(parent, test, keyed.key, value));
      if (!entries) return undefined;
      yield* found.add(chargeForNodes(entries));
      if (isPauseDue()) yield;
    }
    return yield* found.build();
  }

  private *longFilter(nodes: readonly N[], predicates: readonly Expression[]): Work<readonly N[]> {
    for (const predicate of predicates) {
      const kept: N[] = [];
      for (const [index, node] of nodes.entries()) {
        const context = { node, position: index + 1, size: nodes.length };
        const value = this.shortValue(predicate, context) ?? (yield* this.longValue(predicate, context));
        if (passes(value, index + 1)) kept.push(node);
        if (isPauseDue()) yield;
      }
      nodes = kept;
    }
    return nodes;
  }

  /** Visits some nodes and their descendants, in document order. */
  private *walk(tops: readonly N[], visit: (node: N) => Work<void> | undefined): Work<void> {
    const pending = tops.toReversed();
    for (let next = pending.pop(); next; next = pending.pop()) {
      const node = next;
      yield* visit(node) ?? [];
      const children = yield* withDeferrals(() => this.childrenOf(node));
      for (const child of chargeForNodes(children).toReversed()) pending.push(child);
      if (isPauseDue()) yield;
    }
  }
}
