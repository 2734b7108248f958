// Finds the schema nodes that a constraint depends on, so that a commit rechecks only what it can have broken.
//
//   container net {                                   depth 1 (the root has depth 0)
//     list vlan { key id; leaf id; leaf mtu; }        depth 2
//     list port {                                     depth 2
//       key name; leaf name; leaf vlan;
//       leaf mtu { must ". <= ../../vlan[id = current()/../vlan]/mtu"; }
//     }
//   }
//
// The host of a constraint is the node that it is checked on, here port/mtu. Its XPath is followed over the
// schema, with no data, and each node that it reads becomes a `Dependency`. Two of them are:
//
// - port/vlan, with scope 2. The path to it climbs no higher than the port entry, so a change of one port's
//   vlan rechecks only that port.
// - vlan/mtu, with scope 1. The path climbs to net, so a change could affect every port in net. But the
//   predicate gives it a `Join` of vlan/id with port/vlan, so a change of VLAN 10's mtu rechecks only the
//   ports whose vlan is 10, which an index finds.
//
// An extra dependency only costs time. A missing one would let an invalid commit through.
// `Checker` in data/validate/checker.ts matches a diff against the dependencies.

import { getOrCreate } from '../common/collections.js';
import { type Expression, type FunctionCall, keyPredicateIn, type Step } from '../xpath/ast.js';
import { chargeForNodes, xpathBudget } from '../xpath/budget.js';
import type { Condition, When } from './condition.js';
import {
  canBeImplicit,
  casesOf,
  type Choice,
  type DataNode,
  defaultRefOf,
  nonPlainDescendantsOf,
  isInner,
  isKeyLeaf,
  isNonPresence,
  isTyped,
  lineageOf,
  rootNodeOf,
  type SchemaNode,
  type TypedNode,
} from './nodes.js';
import {
  ascendTo,
  followAxis,
  mergeDuplicates,
  passesNodeTest,
  reachDescendants,
  type ReachedNode,
  reachParentsOf,
} from './schema-axes.js';
import type { Statement } from './source/statement.js';
import { InstanceIdentifierType } from './types/instance-identifier.js';
import { type LeafrefPath, LeafrefType } from './types/leafref.js';
import type { YangType } from './types/type.js';
import { alternativesOf } from './types/union.js';

/** A change of `node` can break a constraint on any host that shares its ancestor at depth `scope`. */
export interface Dependency extends ReachedNode {
  /** Changes below `node` count as well. */
  readonly deep: boolean;
  /** Creating the node cannot break the constraint. Only deleting or changing it can. */
  readonly ignoresCreation?: boolean;
}

/** A step of a `must` or `when` that finds no node of that name in the schema. */
export interface UnmatchedStep {
  readonly statement: Statement;
  readonly name: string;
}

interface Evaluation {
  readonly condition: Condition;
  readonly current: ReachedNode;
}

/** Recording a dependency costs XPath steps, so that the `xpath-steps` limit also bounds memory. */
const STEPS_TO_RECORD = 10;
const EXISTENCE_FUNCTIONS = new Set(['count', 'not', 'boolean', 'name', 'local-name', 'namespace-uri']);
const CONTEXT_FUNCTIONS = new Set(['string', 'string-length', 'normalize-space', 'number']);

/** Works out what a constraint depends on, by running its XPath over the schema. It may overestimate. */
export class DependencyFinder {
  readonly unmatchedSteps: UnmatchedStep[] = [];
  private readonly named: { readonly node: DataNode; readonly condition: Condition }[] = [];
  private readonly found: Dependency[] = [];
  private readonly hostNode: ReachedNode;
  private readonly followedWhens = new Map<When, ReachedNode[]>();

  constructor(host: SchemaNode) {
    this.hostNode = { node: host, scope: host.depth };
    // A default or a non-presence container can appear without being set, when a `when` or a case around it
    // changes. Its constraints must be checked then too.
    for (let node = host; node.kind !== 'root' && canBeImplicit(node); node = node.parent) {
      this.dependOnNode({ node, scope: node.parent.depth });
    }
  }

  get dependencies(): readonly Dependency[] {
    return this.found;
  }

  /** Adds the dependencies of a `must` of the host. */
  must(condition: Condition): this {
    this.test(condition, this.hostNode);
    return this;
  }

  /** Adds the dependencies of one `when` of `node`, which is a child of the host. */
  when(when: When, node: DataNode): this {
    this.test(when, when.isOwn ? { ...this.hostNode, node } : this.hostNode);
    return this;
  }

  /** The nodes that the steps of a condition name. */
  namedBy(condition: Condition): DataNode[] {
    return this.named.flatMap((each) => (each.condition === condition ? each.node : []));
  }

  /** Adds what decides whether a child or choice of the host exists, and whether it is allowed or required. */
  presenceOf(subject: DataNode | Choice): this {
    if ('cases' in subject) this.cases(subject, this.hostNode);
    else this.record({ ...this.hostNode, node: subject }, isNonPresence(subject));
    this.dependOnConditions(subject, this.hostNode);
    return this;
  }

  /** Adds a dependency on the value of a leaf below the host, as `unique` needs. */
  valueOf(leaf: TypedNode): this {
    this.descendTo(this.hostNode, leaf);
    return this;
  }

  /** Adds a dependency on the target of the host's leafref or instance-identifier. */
  targetOf(type: YangType): this {
    if (type instanceof LeafrefType) this.leafref(type.path, this.hostNode, true);
    else if (type instanceof InstanceIdentifierType) this.dependOnWholeTree();
    return this;
  }

  private record(reached: ReachedNode, deep: boolean): void {
    xpathBudget.spend(STEPS_TO_RECORD);
    this.found.push({ ...reached, deep });
  }

  private dependOnWholeTree(): ReachedNode {
    const root = { node: rootNodeOf(this.hostNode.node), scope: 0 };
    this.record(root, true);
    return root;
  }

  /** Records a dependency on a node and, if it can exist implicitly, on the conditions for that. */
  private dependOnNode(reached: ReachedNode): ReachedNode {
    const { node } = reached;
    this.record(reached, false);
    if (node.kind !== 'root' && canBeImplicit(node)) {
      this.dependOnConditions(node, ascendTo(reached, node.parent));
    }
    const ref = defaultRefOf(node);
    if (ref) {
      this.descendTo(ascendTo(reached, lineageOf(node)[ref.depth - 1] ?? rootNodeOf(node)), ref.target);
    }
    return reached;
  }

  private descendTo(from: ReachedNode, to: SchemaNode): ReachedNode {
    return lineageOf(to)
      .slice(from.node.depth)
      .reduce<ReachedNode>((reached, node) => this.dependOnNode({ ...reached, node }), from);
  }

  private dependOnConditions(subject: DataNode | Choice, parent: ReachedNode): void {
    const outermost = casesOf(subject).at(-1);
    if (outermost) this.cases(outermost.choice, parent);
    for (const when of subject.whens) {
      // `when` conditions can refer to each other in a cycle. One is followed again only if that widens the
      // scope or drops a join.
      const followed = getOrCreate(this.followedWhens, when, () => []);
      if (followed.some(({ scope, join }) => scope <= parent.scope && !join)) continue;
      const from = followed.length > 0 ? { ...parent, join: undefined } : parent;
      followed.push(from);
      this.test(when, when.isOwn && 'kind' in subject ? { ...from, node: subject } : from);
    }
  }

  private cases(choice: Choice, parent: ReachedNode): void {
    for (const node of choice.cases.flatMap(({ members }) => members)) {
      this.record({ ...parent, node }, isNonPresence(node));
    }
  }

  private leafref(path: LeafrefPath, referrer: ReachedNode, ignoresCreation: boolean): ReachedNode {
    const from = (depth: number): ReachedNode =>
      ascendTo(referrer, lineageOf(referrer.node)[depth - 1] ?? rootNodeOf(referrer.node));
    for (const { route } of path.predicates) this.descendTo(from(route.depth), route.target);
    const start = from(path.depth);
    if (canBeImplicit(path.target) || !isTyped(referrer.node)) return this.descendTo(start, path.target);
    const join = { key: path.target, referrer: referrer.node, depth: referrer.scope };
    const reached = { node: path.target, scope: start.scope, join };
    this.found.push({ ...reached, deep: false, ignoresCreation });
    // Further steps keep the join only if the target is a key, since only a key identifies its entry for good.
    return isKeyLeaf(path.target) ? reached : { ...reached, join: undefined };
  }

  private test(condition: Condition, current: ReachedNode): void {
    this.nodes(condition.expression, [current], { condition, current });
  }

  private read(
    expression: Expression,
    context: readonly ReachedNode[],
    evaluation: Evaluation,
  ): ReachedNode[] {
    const reachedNodes = this.nodes(expression, context, evaluation);
    for (const reached of reachedNodes) this.dependOnValue(reached);
    return reachedNodes;
  }

  private dependOnValue(reached: ReachedNode): void {
    this.record(reached, isInner(reached.node));
    // Every change is below the root, so there is nothing to add.
    if (reached.node.kind === 'root') return;
    // A `when` can add or remove a default below the node, which changes its string value without any edit
    // there.
    for (const node of nonPlainDescendantsOf(reached.node)) {
      if (node.whens.length > 0) this.dependOnNode({ ...reached, node });
    }
  }

  /** The nodes that an expression can select. Records a dependency on their existence, but not on their values. */
  private nodes(
    expression: Expression,
    context: readonly ReachedNode[],
    evaluation: Evaluation,
  ): ReachedNode[] {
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
        const reachedNodes = this.nodes(expression.primary, context, evaluation);
        for (const predicate of expression.predicates) this.nodes(predicate, reachedNodes, evaluation);
        return reachedNodes;
      }
      case 'path': {
        const { start, steps } = expression;
        let reachedNodes = [...context];
        if (start === 'root') reachedNodes = [{ node: rootNodeOf(this.hostNode.node), scope: 0 }];
        else if (start !== 'context') reachedNodes = this.nodes(start, context, evaluation);
        return steps.reduce(
          (from, step, index) => this.step(step, steps[index + 1], from, evaluation),
          reachedNodes,
        );
      }
    }
  }

  private call(
    { name, args }: FunctionCall,
    context: readonly ReachedNode[],
    evaluation: Evaluation,
  ): ReachedNode[] {
    if (name === 'current') return [evaluation.current];
    if (args.length === 0 && CONTEXT_FUNCTIONS.has(name)) {
      for (const reached of context) this.dependOnValue(reached);
    }
    const method = EXISTENCE_FUNCTIONS.has(name) ? 'nodes' : 'read';
    const reachedNodes = args.flatMap((argument) => this[method](argument, context, evaluation));
    if (name !== 'deref') return [];
    return reachedNodes.flatMap((reached) =>
      (isTyped(reached.node) ? alternativesOf(reached.node.type) : []).flatMap((type) => {
        if (type instanceof LeafrefType) return this.leafref(type.path, reached, false);
        return type instanceof InstanceIdentifierType ? reachDescendants(this.dependOnWholeTree()) : [];
      }),
    );
  }

  private step(
    { axis, test, predicates }: Step,
    next: Step | undefined,
    from: readonly ReachedNode[],
    evaluation: Evaluation,
  ): ReachedNode[] {
    const { namespace } = evaluation.condition.module;
    // Listing all of a large schema for each `//name` would take seconds.
    const isDoubleSlash = axis === 'descendant-or-self' && test.kind === 'node' && predicates.length === 0;
    const childName =
      isDoubleSlash && next?.axis === 'child' && next.test.kind === 'name' ? next.test.name : undefined;
    const passed = from.flatMap((reached) =>
      chargeForNodes(
        childName === undefined
          ? followAxis(axis, test, reached)
          : [reached, ...reachParentsOf(childName, reached)],
      ),
    );
    let reachedNodes = mergeDuplicates(passed).filter(({ node }) => passesNodeTest(test, node, namespace));
    if (from.length > 0 && reachedNodes.length === 0 && test.kind === 'name') {
      this.unmatchedSteps.push({ statement: evaluation.condition.statement, name: test.name ?? '*' });
    }
    for (const { node } of test.kind === 'name' && test.name !== undefined ? reachedNodes : []) {
      if (node.kind !== 'root') this.named.push({ node, condition: evaluation.condition });
    }
    const keyed = axis === 'child' && predicates[0] && keyPredicateIn(predicates[0]);
    if (keyed) {
      const [referrer, second] = this.read(keyed.operand, [], evaluation);
      reachedNodes = reachedNodes.map((reached) => {
        const key =
          reached.node.kind === 'list' &&
          reached.node.keys.find((leaf) => passesNodeTest(keyed.key, leaf, namespace));
        if (!key || !referrer || second || !comparesAsStored(key) || !comparesAsStored(referrer.node)) {
          return reached;
        }
        return { ...reached, join: { key, referrer: referrer.node, depth: referrer.scope } };
      });
    }
    if (axis === 'child' || axis.endsWith('sibling')) {
      for (const reached of reachedNodes) this.dependOnNode(reached);
    } else if (axis.startsWith('descendant')) for (const reached of from) this.dependOnValue(reached);
    else if (axis === 'following' || axis === 'preceding') this.dependOnWholeTree();
    for (const predicate of predicates) this.nodes(predicate, reachedNodes, evaluation);
    return reachedNodes;
  }
}

/** Whether XPath's `=` on this node is just the equality of what is stored, so that an index can answer it. */
export function comparesAsStored(node: SchemaNode): node is TypedNode {
  return (
    isTyped(node) &&
    node.whens.length === 0 &&
    node.type.members().every(({ builtIn, hasSpellings }) => builtIn !== 'identityref' && !hasSpellings) &&
    !(node.type.hasSpellings && node.type.hasPrefixes)
  );
}
