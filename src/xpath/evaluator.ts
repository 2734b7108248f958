import { getOrCreate } from '../common/collections.js';
import {
  type BinaryExpression,
  type Comparison,
  type Expression,
  type FunctionCall,
  type KeyPredicate,
  keyPredicateIn,
  type NameTest,
  type NodeTest,
  type PathExpression,
  type Step,
} from './ast.js';
import { axisNodes, isReverseAxis, walk } from './axes.js';
import { chargeForNodes, chargeForText, xpathBudget } from './budget.js';
import { type Call, CORE_FUNCTIONS } from './functions.js';
import { NodeSetBuilder, rootOf, toNodeSet, type XPathNode } from './node.js';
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

/** The parts of the evaluation context that the caller supplies (XPath 1.0 section 1). */
export interface Environment<N> {
  /** The namespace of a name without a prefix. When absent, such a name matches in any namespace. */
  readonly defaultNamespace: string | undefined;
  /** The string-value of a node. It must charge `xpathBudget` for the nodes and text that it reads. */
  stringValue(node: N): string;
  /** Rewrites `text` in the form of `node`'s string-value, such as an identity's prefix, so that they compare. */
  respell(node: N, text: string): string;
  /** Runs a function that is not in the core library. */
  call(name: string, call: Call<N>): Value<N>;
  /** Children that the tree itself does not show, such as the content of an anydata. */
  contentOf?(node: N): readonly N[] | undefined;
  attributesOf?(node: N): readonly N[];
  /** Which of the children named `list` have `key` equal to `value`, if an index can tell. */
  lookUp(parent: N, list: NameTest, key: NameTest, value: string): readonly N[] | undefined;
}

export interface Context<N> {
  readonly node: N;
  readonly position: number;
  readonly size: number;
}

const keyPredicates = new WeakMap<Expression, KeyPredicate | false>();

export function evaluate<N extends XPathNode<N>>(
  expression: Expression,
  node: N,
  environment: Environment<N>,
): Value<N> {
  return new Evaluator(environment).value(expression, { node, position: 1, size: 1 });
}

/** Evaluates without a pause, which is the quickest way. `PausingEvaluator` takes over where that is too long. */
export class Evaluator<N extends XPathNode<N>> {
  /** The operands of key predicates. Each is the same for every candidate, so it is evaluated once. */
  protected operands: Map<Expression, Value<N>> | undefined;
  protected stringValues: WeakMap<readonly N[], ReadonlySet<string>> | undefined;

  protected readonly childrenOf = (node: N): readonly N[] =>
    this.environment.contentOf?.(node) ?? node.children();

  constructor(protected readonly environment: Environment<N>) {}

  value(expression: Expression, context: Context<N>): Value<N> {
    xpathBudget.spend(1);
    switch (expression.kind) {
      case 'literal':
        return typeof expression.value === 'string' ? chargeForText(expression.value) : expression.value;
      case 'path':
        return this.operands?.get(expression) ?? this.path(expression, context);
      case 'binary':
        return this.binary(expression, context);
      case 'call':
        return this.call(expression, context);
      case 'negate':
        return -this.number(expression.operand, context);
      case 'filter':
        return this.filter(this.nodes(expression.primary, context), expression.predicates);
    }
  }

  private nodes(expression: Expression, context: Context<N>): readonly N[] {
    return nodesIn(this.value(expression, context));
  }

  private atom(value: Value<N>): Atom {
    if (!isNodeSet(value)) return value;
    return value[0] ? this.environment.stringValue(value[0]) : '';
  }

  private number(expression: Expression, context: Context<N>): number {
    return atomToNumber(this.atom(this.value(expression, context)));
  }

  private binary({ operator, left, right }: BinaryExpression, context: Context<N>): Value<N> {
    switch (operator) {
      case 'or':
        return toBoolean(this.value(left, context)) || toBoolean(this.value(right, context));
      case 'and':
        return toBoolean(this.value(left, context)) && toBoolean(this.value(right, context));
      case '|':
        return toNodeSet([...this.nodes(left, context), ...this.nodes(right, context)]);
      case '+':
      case '-':
      case '*':
      case 'div':
      case 'mod':
        return calculate(operator, this.number(left, context), this.number(right, context));
      default:
        return this.compare(operator, this.value(left, context), this.value(right, context));
    }
  }

  /** XPath 1.0 section 3.4: a node-set compares true if any of its nodes does. */
  protected compare(operator: Comparison, left: Value<N>, right: Value<N>): boolean {
    const { environment } = this;
    if (typeof left === 'boolean' || typeof right === 'boolean') {
      const atom = (value: Value<N>): Atom => (isNodeSet(value) ? toBoolean(value) : value);
      return compareAtoms(operator, atom(left), atom(right));
    }
    if (!isNodeSet(left)) {
      if (!isNodeSet(right)) return compareAtoms(operator, left, right);
      return right.some((node) =>
        compareAtoms(operator, this.like(node, left), environment.stringValue(node)),
      );
    }
    if (!isNodeSet(right)) {
      return left.some((node) =>
        compareAtoms(operator, environment.stringValue(node), this.like(node, right)),
      );
    }
    if (operator === '=' && left.length + right.length > 2) {
      const [fewer, more] = left.length < right.length ? [left, right] : [right, left];
      const texts = this.stringValuesOf(more);
      return fewer.some((node) => texts.has(environment.stringValue(node)));
    }
    const others = right.map((node) => environment.stringValue(node));
    return left.some((node) => {
      const text = environment.stringValue(node);
      return others.some((other) => compareAtoms(operator, text, other));
    });
  }

  private stringValuesOf(nodes: readonly N[]): ReadonlySet<string> {
    this.stringValues ??= new WeakMap();
    return getOrCreate(
      this.stringValues,
      nodes,
      () => new Set(nodes.map((node) => this.environment.stringValue(node))),
    );
  }

  protected like(node: N, atom: Atom): Atom {
    return typeof atom === 'string' ? this.environment.respell(node, atom) : atom;
  }

  private call(call: FunctionCall, context: Context<N>): Value<N> {
    const argument = (index: number): Value<N> => {
      const expression = call.args[index];
      return expression ? this.value(expression, context) : [context.node];
    };
    return this.invoke(call, context, argument, (node) => this.environment.stringValue(node));
  }

  protected invoke(
    { name, args }: FunctionCall,
    { position, size }: Context<N>,
    argument: (index: number) => Value<N>,
    stringValue: (node: N) => string,
  ): Value<N> {
    const atom = (value: Value<N>): Atom =>
      !isNodeSet(value) ? value : value[0] ? stringValue(value[0]) : '';
    const call: Call<N> = {
      position,
      size,
      argumentCount: args.length,
      nodes: (index) => nodesIn(argument(index)),
      string: (index) => chargeForText(atomToString(atom(argument(index)))),
      number: (index) => atomToNumber(atom(argument(index))),
      boolean: (index) => toBoolean(argument(index)),
      stringValue,
    };
    return CORE_FUNCTIONS.get(name)?.run(call) ?? this.environment.call(name, call);
  }

  private path({ start, steps }: PathExpression, context: Context<N>): readonly N[] {
    let nodes: readonly N[];
    if (start === 'context') nodes = [context.node];
    else nodes = start === 'root' ? [rootOf(context.node)] : this.nodes(start, context);
    for (let index = 0, step; (step = steps[index]) && nodes.length > 0; index++) {
      const next = steps[index + 1];
      if (next && isAnyDescendant(step)) {
        nodes = this.stepFromSubtrees(next, nodes);
        index++;
      } else nodes = this.stepFromEach(step, nodes);
    }
    return nodes;
  }

  private stepFromEach(step: Step, nodes: readonly N[]): readonly N[] {
    const [first] = nodes;
    if (first && nodes.length === 1) return this.step(step, first);
    const staysInOrder = step.axis === 'child' && nodes.every(({ depth }) => depth === first?.depth);
    if (staysInOrder) return nodes.flatMap((node) => this.step(step, node));
    const found = new NodeSetBuilder<N>();
    for (const node of nodes) found.add(this.step(step, node));
    return found.build();
  }

  /** `//step`, without holding every node of the tree on the way. */
  private stepFromSubtrees(step: Step, tops: readonly N[]): readonly N[] {
    const found = new NodeSetBuilder<N>();
    for (const top of tops) walk(top, (node) => found.add(this.step(step, node)), this.childrenOf);
    return found.build();
  }

  protected step(step: Step, node: N): readonly N[] {
    const { axis, test, predicates } = step;
    const indexed =
      predicates[0] && this.namesChild(step, test, node) ? this.lookUp(node, test, predicates[0]) : undefined;
    const found = this.filter(indexed ? chargeForNodes(indexed) : this.candidates(step, node), predicates);
    return axis !== 'child' && isReverseAxis(axis) ? found.toReversed() : found;
  }

  /** Whether a step names a child that the tree itself shows. */
  protected namesChild({ axis }: Step, test: NodeTest, node: N): test is NameTest & { name: string } {
    return (
      axis === 'child' &&
      test.kind === 'name' &&
      test.name !== undefined &&
      !this.environment.contentOf?.(node)
    );
  }

  /** The nodes of a step before its predicates, nearest first. */
  protected candidates(step: Step, node: N): readonly N[] {
    const { axis, test } = step;
    if (this.namesChild(step, test, node)) {
      return chargeForNodes(
        node.childrenNamed(test.namespace ?? this.environment.defaultNamespace, test.name),
      );
    }
    if (axis === 'attribute') {
      const attributes = chargeForNodes(this.environment.attributesOf?.(node) ?? []);
      return attributes.filter((each) => isAttributeNamed(test, each));
    }
    xpathBudget.spend(1);
    return axisNodes(axis, node, (each) => this.matches(test, each), this.childrenOf);
  }

  /** Answers `list[key = value]` from an index. Undefined if the list has to be scanned. */
  private lookUp(parent: N, list: NameTest, predicate: Expression): readonly N[] | undefined {
    const keyed = getOrCreate(keyPredicates, predicate, () => keyPredicateIn(predicate) ?? false);
    if (!keyed) return undefined;
    const operand = this.value(keyed.operand, { node: parent, position: 1, size: 1 });
    if (!isNodeSet(operand) || operand.length === 1) {
      return this.environment.lookUp(parent, list, keyed.key, atomToString(this.atom(operand)));
    }
    (this.operands ??= new Map()).set(keyed.operand, operand);
    const found = new NodeSetBuilder<N>();
    for (const value of this.stringValuesOf(operand)) {
      const entries = this.environment.lookUp(parent, list, keyed.key, value);
      if (!entries) return undefined;
      found.add(chargeForNodes(entries));
    }
    return found.build();
  }

  protected matches(test: NodeTest, node: N): boolean {
    if (test.kind !== 'name') return test.kind === 'node' || test.kind === node.nodeKind;
    if (node.nodeKind !== 'element' || (test.name !== undefined && test.name !== node.localName)) {
      return false;
    }
    const namespace =
      test.namespace ?? (test.name === undefined ? undefined : this.environment.defaultNamespace);
    return namespace === undefined || namespace === node.namespace;
  }

  private filter(nodes: readonly N[], predicates: readonly Expression[]): readonly N[] {
    for (const predicate of predicates) {
      if (nodes.length === 0) break;
      const size = nodes.length;
      nodes = nodes.filter((node, index) =>
        passes(this.value(predicate, { node, position: index + 1, size }), index + 1),
      );
    }
    return nodes;
  }
}

/** Whether the value of a predicate keeps the node at `position` (XPath 1.0 section 2.4). */
export function passes<N>(value: Value<N>, position: number): boolean {
  return typeof value === 'number' ? value === position : toBoolean(value);
}

export function isAnyDescendant({ axis, test, predicates }: Step): boolean {
  return axis === 'descendant-or-self' && test.kind === 'node' && predicates.length === 0;
}

/** The name of an attribute is in no namespace unless it has a prefix. */
function isAttributeNamed<N extends XPathNode<N>>(test: NodeTest, { localName, namespace }: N): boolean {
  if (test.kind !== 'name') return test.kind === 'node';
  if (test.name === undefined) return (test.namespace ?? namespace) === namespace;
  return test.name === localName && (test.namespace ?? '') === namespace;
}
