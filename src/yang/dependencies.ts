import { getOrCreate } from '../common/collections.js';
import {
  type Expression,
  type FunctionCall,
  keyPredicateIn,
  type NodeTest,
  type Step,
} from '../xpath/ast.js';
import { paidNodes, xpathBudget } from '../xpath/budget.js';
import type { Condition, When } from './condition.js';
import {
  canBeImplicit,
  casesOf,
  childrenOf,
  type Choice,
  type DataNode,
  descendantsOf,
  isInner,
  isKeyLeaf,
  isNonPresence,
  isTyped,
  lineageOf,
  rootNodeOf,
  type SchemaNode,
  type TypedNode,
} from './nodes.js';
import type { Statement } from './source/statement.js';
import { InstanceIdentifierType } from './types/instance-identifier.js';
import { type LeafrefPath, LeafrefType } from './types/leafref.js';
import type { YangType } from './types/type.js';
import { alternativesOf } from './types/union.js';

/** Narrows a dependency: a change matters only where `referrer` has the value that `key` has at the change. */
export interface Join {
  readonly key: TypedNode;
  readonly referrer: TypedNode;
  /** The depth of the ancestor that the referrer shares with the constraint's host. */
  readonly depth: number;
}

/** A schema node that the evaluation of a constraint can get to. */
interface Reach {
  readonly node: SchemaNode;
  /** The depth of the highest node on the way, which is an ancestor of both the host and `node`. */
  readonly scope: number;
  readonly join?: Join | undefined;
  /** The way may end at the text inside the leaf. */
  readonly mayBeText?: boolean;
}

/** A change of `node` can break a constraint on any host that shares its ancestor at depth `scope`. */
export interface Dependency extends Reach {
  /** Changes below `node` count as well. */
  readonly deep: boolean;
  /** Creating something cannot break it. */
  readonly onlyLoss?: boolean;
}

/** A step of a `must` or `when` that finds no node of that name in the schema. */
export interface DeadEnd {
  readonly statement: Statement;
  readonly name: string;
}

interface Evaluation {
  readonly condition: Condition;
  readonly current: Reach;
}

/** A dependency is kept, so the limit on steps is also one on memory. */
const STEPS_TO_RECORD = 10;
const EXISTENCE_FUNCTIONS = new Set(['count', 'not', 'boolean', 'name', 'local-name', 'namespace-uri']);
const CONTEXT_FUNCTIONS = new Set(['string', 'string-length', 'normalize-space', 'number']);

/** Works out what a constraint depends on, by running its XPath over the schema. It may overestimate. */
export class DependencyFinder {
  readonly deadEnds: DeadEnd[] = [];
  private readonly named: { readonly node: DataNode; readonly condition: Condition }[] = [];
  private readonly found: Dependency[] = [];
  private readonly here: Reach;
  private readonly followedWhens = new Map<When, Reach[]>();

  constructor(host: SchemaNode) {
    this.here = { node: host, scope: host.depth };
    // A host that was never set can come into being through changes around it.
    for (let node = host; node.kind !== 'root' && canBeImplicit(node); node = node.parent) {
      this.visit({ node, scope: node.parent.depth });
    }
  }

  get dependencies(): readonly Dependency[] {
    return this.found;
  }

  must(condition: Condition): this {
    this.test(condition, this.here);
    return this;
  }

  /** One `when` of a child of the host. */
  when(when: When, node: DataNode): this {
    this.test(when, when.isOwn ? { ...this.here, node } : this.here);
    return this;
  }

  /** The nodes that the steps of a condition name. */
  namedBy(condition: Condition): DataNode[] {
    return this.named.flatMap((each) => (each.condition === condition ? each.node : []));
  }

  /** Whether a child or choice of the host is stored, and whether it may or must be. */
  presenceOf(subject: DataNode | Choice): this {
    if ('cases' in subject) this.cases(subject, this.here);
    else this.record({ ...this.here, node: subject }, isNonPresence(subject));
    this.conditionsOf(subject, this.here);
    return this;
  }

  /** The value of a leaf below the host. */
  valueOf(leaf: TypedNode): this {
    this.walk(this.here, leaf);
    return this;
  }

  /** What a leafref or instance-identifier of the host needs in order to have a target. */
  targetOf(type: YangType): this {
    if (type instanceof LeafrefType) this.leafref(type.path, this.here, true);
    else if (type instanceof InstanceIdentifierType) this.everything();
    return this;
  }

  private record(reach: Reach, deep: boolean): void {
    xpathBudget.spend(STEPS_TO_RECORD);
    this.found.push({ ...reach, deep });
  }

  private everything(): Reach {
    const root = { node: rootNodeOf(this.here.node), scope: 0 };
    this.record(root, true);
    return root;
  }

  /** Depends on the existence and value of a node in the accessible tree. */
  private visit(reach: Reach): Reach {
    const { node } = reach;
    this.record(reach, false);
    if (node.kind !== 'root' && canBeImplicit(node)) this.conditionsOf(node, climb(reach, node.parent));
    return reach;
  }

  private walk(from: Reach, to: SchemaNode): Reach {
    return lineageOf(to)
      .slice(from.node.depth)
      .reduce<Reach>((reach, node) => this.visit({ ...reach, node }), from);
  }

  private conditionsOf(subject: DataNode | Choice, parent: Reach): void {
    const outermost = casesOf(subject).at(-1);
    if (outermost) this.cases(outermost.choice, parent);
    for (const when of subject.whens) {
      // Conditions can lead back to themselves. A second visit adds something only if it reaches wider.
      const followed = getOrCreate(this.followedWhens, when, () => []);
      if (followed.some(({ scope, join }) => scope <= parent.scope && !join)) continue;
      const from = followed.length > 0 ? { ...parent, join: undefined } : parent;
      followed.push(from);
      this.test(when, when.isOwn && 'kind' in subject ? { ...from, node: subject } : from);
    }
  }

  private cases(choice: Choice, parent: Reach): void {
    for (const node of choice.cases.flatMap(({ members }) => members)) {
      this.record({ ...parent, node }, isNonPresence(node));
    }
  }

  private leafref(path: LeafrefPath, referrer: Reach, onlyLoss: boolean): Reach {
    const from = (depth: number): Reach =>
      climb(referrer, lineageOf(referrer.node)[depth - 1] ?? rootNodeOf(referrer.node));
    for (const { route } of path.predicates) this.walk(from(route.depth), route.target);
    const start = from(path.depth);
    if (canBeImplicit(path.target) || !isTyped(referrer.node)) return this.walk(start, path.target);
    const join = { key: path.target, referrer: referrer.node, depth: referrer.scope };
    const reach = { node: path.target, scope: start.scope, join };
    this.found.push({ ...reach, deep: false, onlyLoss });
    // Only a key never changes, so only a key can stand for the rest of its entry.
    return isKeyLeaf(path.target) ? reach : { ...reach, join: undefined };
  }

  private test(condition: Condition, current: Reach): void {
    this.nodes(condition.expression, [current], { condition, current });
  }

  private read(expression: Expression, context: readonly Reach[], evaluation: Evaluation): Reach[] {
    const reaches = this.nodes(expression, context, evaluation);
    for (const reach of reaches) this.readNode(reach);
    return reaches;
  }

  private readNode(reach: Reach): void {
    this.record(reach, isInner(reach.node));
    // A default can come and go without any change below the node.
    for (const node of descendantsOf(reach.node)) if (node.whens.length > 0) this.visit({ ...reach, node });
  }

  /** The nodes that an expression can give. Whether they exist is recorded, but not their values. */
  private nodes(expression: Expression, context: readonly Reach[], evaluation: Evaluation): Reach[] {
    xpathBudget.spend(1);
    switch (expression.kind) {
      case 'literal':
        return [];
      case 'negate':
        this.read(expression.operand, context, evaluation);
        return [];
      case 'call':
        return this.call(expression, context, evaluation);
      case 'binary': {
        const { operator, left, right } = expression;
        const needsValues = operator !== '|' && operator !== 'and' && operator !== 'or';
        const operands = [left, right].flatMap((side) =>
          this[needsValues ? 'read' : 'nodes'](side, context, evaluation),
        );
        return operator === '|' ? operands : [];
      }
      case 'filter': {
        const reaches = this.nodes(expression.primary, context, evaluation);
        for (const predicate of expression.predicates) this.nodes(predicate, reaches, evaluation);
        return reaches;
      }
      case 'path': {
        const { start, steps } = expression;
        let reaches = [...context];
        if (start === 'root') reaches = [{ node: rootNodeOf(this.here.node), scope: 0 }];
        else if (start !== 'context') reaches = this.nodes(start, context, evaluation);
        return steps.reduce((from, step) => this.step(step, from, evaluation), reaches);
      }
    }
  }

  private call({ name, args }: FunctionCall, context: readonly Reach[], evaluation: Evaluation): Reach[] {
    if (name === 'current') return [evaluation.current];
    if (args.length === 0 && CONTEXT_FUNCTIONS.has(name)) for (const reach of context) this.readNode(reach);
    const method = EXISTENCE_FUNCTIONS.has(name) ? 'nodes' : 'read';
    const reaches = args.flatMap((argument) => this[method](argument, context, evaluation));
    if (name !== 'deref') return [];
    return reaches.flatMap((reach) =>
      (isTyped(reach.node) ? alternativesOf(reach.node.type) : []).flatMap((type) => {
        if (type instanceof LeafrefType) return this.leafref(type.path, reach, false);
        return type instanceof InstanceIdentifierType ? below(this.everything()) : [];
      }),
    );
  }

  private step({ axis, test, predicates }: Step, from: readonly Reach[], evaluation: Evaluation): Reach[] {
    const { namespace } = evaluation.condition.module;
    const passed = from.flatMap((reach) => paidNodes(along(axis, test, reach)));
    let reaches = distinct(passed).filter(({ node }) => passes(test, node, namespace));
    if (from.length > 0 && reaches.length === 0 && test.kind === 'name') {
      this.deadEnds.push({ statement: evaluation.condition.statement, name: test.name ?? '*' });
    }
    for (const { node } of test.kind === 'name' && test.name !== undefined ? reaches : []) {
      if (node.kind !== 'root') this.named.push({ node, condition: evaluation.condition });
    }
    const keyed = axis === 'child' && predicates[0] && keyPredicateIn(predicates[0]);
    if (keyed) {
      const [referrer, second] = this.read(keyed.operand, [], evaluation);
      reaches = reaches.map((reach) => {
        const key =
          reach.node.kind === 'list' && reach.node.keys.find((leaf) => passes(keyed.key, leaf, namespace));
        if (!key || !referrer || second || !comparesAsStored(key) || !comparesAsStored(referrer.node)) {
          return reach;
        }
        return { ...reach, join: { key, referrer: referrer.node, depth: referrer.scope } };
      });
    }
    if (axis === 'child' || axis.endsWith('sibling')) for (const reach of reaches) this.visit(reach);
    else if (axis.startsWith('descendant')) for (const reach of from) this.readNode(reach);
    else if (axis === 'following' || axis === 'preceding') this.everything();
    for (const predicate of predicates) this.nodes(predicate, reaches, evaluation);
    return reaches;
  }
}

/** A join speaks of one list entry, so it ends where the way leaves that entry. */
function climb({ scope, join }: Reach, ancestor: SchemaNode): Reach {
  const staysInside = join && ancestor.depth >= join.key.parent.depth;
  return { node: ancestor, scope: Math.min(scope, ancestor.depth), join: staysInside ? join : undefined };
}

function below(reach: Reach): Reach[] {
  return descendantsOf(reach.node).map((node) => ({ ...reach, node }));
}

function along(axis: Step['axis'], test: NodeTest, reach: Reach): Reach[] {
  const { node } = reach;
  const root = rootNodeOf(node);
  const children = (parent: Reach): Reach[] =>
    childrenOf(parent.node).map((child) => ({ ...parent, node: child }));
  const withText = (found: Reach[]): Reach[] =>
    test.kind === 'name' ? found : found.map((each) => ({ ...each, mayBeText: isTyped(each.node) }));
  switch (axis) {
    case 'self':
      return [reach];
    case 'child':
      return isTyped(node) && test.kind !== 'name' ? withText([reach]) : children(reach);
    case 'descendant':
    case 'descendant-or-self':
      return withText([reach, ...below(reach)]);
    case 'parent':
      return [reach.mayBeText ? node : undefined, node.parent].flatMap((parent) =>
        parent ? climb(reach, parent) : [],
      );
    case 'ancestor':
    case 'ancestor-or-self':
      return [root, ...lineageOf(node)].map((ancestor) => climb(reach, ancestor));
    case 'following-sibling':
    case 'preceding-sibling':
      return node.parent ? children(climb(reach, node.parent)) : [];
    case 'following':
    case 'preceding':
      return withText(below({ node: root, scope: 0 }));
    case 'attribute':
    case 'namespace':
      return [];
  }
}

function passes(test: NodeTest, node: SchemaNode, defaultNamespace: string): boolean {
  if (test.kind !== 'name') return test.kind === 'node' || (test.kind === 'text' && isTyped(node));
  if (node.kind === 'root' || (test.name !== undefined && test.name !== node.name)) return false;
  const namespace = test.namespace ?? (test.name === undefined ? undefined : defaultNamespace);
  return namespace === undefined || namespace === node.module.namespace;
}

/** One reach for each node, wide enough to stand for all that lead there. */
function distinct(reaches: readonly Reach[]): Reach[] {
  const byNode = new Map<SchemaNode, Reach>();
  for (const reach of reaches) {
    const other = byNode.get(reach.node);
    const { node, scope, mayBeText } = reach;
    const wider = other && {
      node,
      scope: Math.min(scope, other.scope),
      mayBeText: mayBeText === true || other.mayBeText,
    };
    byNode.set(node, wider ?? reach);
  }
  return [...byNode.values()];
}

/** Whether XPath's `=` on this node is just the equality of what is stored, so that an index can answer it. */
export function comparesAsStored(node: SchemaNode): node is TypedNode {
  return (
    isTyped(node) &&
    node.whens.length === 0 &&
    node.type.members().every(({ builtIn }) => builtIn !== 'identityref')
  );
}
