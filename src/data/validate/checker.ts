import { getOrCreate } from '../../common/collections.js';
import { Deferral, tryTask } from '../../common/deferral.js';
import { isPauseDue, type Work } from '../../common/work.js';
import type { Dependency } from '../../yang/dependencies.js';
import {
  canBeImplicit,
  childrenOf,
  type DataNode,
  descendantsOf,
  isWithin,
  lineageOf,
  rootNodeOf,
  type SchemaNode,
} from '../../yang/nodes.js';
import type { Join } from '../../yang/schema-axes.js';
import { type Diff, kindOf, type NodeDiff, subjectOf } from '../diff/diff.js';
import { byLeaf } from '../indexes/indexers.js';
import { eachInstanceBelow, instancesWith } from '../indexes/search.js';
import type { Cursor } from '../tree/cursor.js';
import { Entries, type Instance, SHORT_LIST } from '../tree/instance.js';
import { asBranch, asValue } from '../tree/tree.js';
import type { Constraint } from './constraints.js';

/** The constraints on a node, and those of its children that have any at or below them. */
interface ConstraintTree<Finding> {
  readonly constraints: readonly Constraint<Finding>[];
  readonly children: readonly ChildConstraints<Finding>[];
}

interface ChildConstraints<Finding> {
  readonly child: DataNode;
  readonly slot: number;
  /** Whether it has instances only where they are stored. */
  readonly isAlwaysStored: boolean;
  readonly inner: ConstraintTree<Finding>;
}

interface Dependent<Finding> extends Dependency {
  readonly constraint: Constraint<Finding>;
}

/** Whether a finding of a constraint on a host is to be left out. */
export type Excuse<Finding> = (finding: Finding, constraint: Constraint<Finding>, host: Cursor) => boolean;

class Findings<Finding> {
  readonly all: Finding[] = [];

  constructor(
    private readonly limit: number,
    private readonly isExcused?: Excuse<Finding>,
  ) {}

  get isFull(): boolean {
    return this.all.length >= this.limit;
  }

  /** If the check is long, this gives the rest of it, which the caller must run. */
  check(constraint: Constraint<Finding>, host: Cursor): Work<void> | undefined {
    const task = (): void => {
      const finding = this.isFull ? undefined : constraint.check(host);
      if (finding && !this.isExcused?.(finding, constraint, host)) this.all.push(finding);
    };
    const outcome = tryTask(task);
    return outcome instanceof Deferral ? outcome.finish(task) : undefined;
  }
}

/** Runs a set of constraints, on a whole tree or only where a diff can have broken them. */
export class Checker<Finding> {
  private readonly byHost = new Map<SchemaNode, Constraint<Finding>[]>();
  private readonly byDependency = new Map<SchemaNode, Dependent<Finding>[]>();
  private readonly constraintTrees = new Map<SchemaNode, ConstraintTree<Finding>>();
  private readonly dependents = new Map<DataNode, Dependent<Finding>[]>();
  /** The ancestors of hosts and dependencies. Below any other node there is nothing to look for. */
  private readonly ancestors = new Set<SchemaNode>();

  constructor(constraints: readonly Constraint<Finding>[]) {
    for (const constraint of constraints) {
      getOrCreate(this.byHost, constraint.host, () => []).push(constraint);
      for (const dependency of constraint.dependencies) {
        getOrCreate(this.byDependency, dependency.node, () => []).push({ ...dependency, constraint });
      }
    }
    for (const node of [...this.byHost.keys(), ...this.byDependency.keys()]) {
      for (let above = node.parent; above && !this.ancestors.has(above); above = above.parent) {
        this.ancestors.add(above);
      }
    }
  }

  get isEmpty(): boolean {
    return this.byHost.size === 0;
  }

  *checkSubtree(cursor: Cursor, limit: number): Work<Finding[]> {
    const findings = new Findings<Finding>(limit);
    yield* this.walk(cursor, this.constraintTreeOf(cursor.schema), findings);
    return findings.all;
  }

  /** `root` is on the tree after the diff. What was wrong before the diff is found only if the diff touches it. */
  *checkChanges(root: Cursor, diff: Diff, limit: number, isExcused?: Excuse<Finding>): Work<Finding[]> {
    const findings = new Findings(limit, isExcused);
    const rechecks = new Rechecks<Finding>();
    // The ancestors of a change, by depth. A non-presence container can have left the accessible tree.
    const ancestors: (Cursor | undefined)[] = [root];
    for (const change of eachChange(diff)) {
      if (isPauseDue()) yield;
      const { schema, key } = change;
      const parent = ancestors[schema.depth - 1];
      const kind = kindOf(change);
      if (kind !== 'keep' || change.position) this.noteDependents(change, ancestors, rechecks);
      if (kind === 'delete') continue;
      const cursor = parent?.child(schema, key) ?? parent?.instances(schema)[0];
      if (kind !== 'keep' && cursor && parent) {
        const subtree = this.constraintTreeOf(schema);
        for (const { prepare } of subtree.constraints) if (prepare) yield* prepare(parent);
        yield* this.walk(cursor, subtree, findings);
      }
      ancestors[schema.depth] = cursor;
    }

    for (const [constraint, host] of rechecks.hosts()) {
      if (findings.isFull) break;
      if (isPauseDue()) yield;
      yield* findings.check(constraint, host) ?? [];
    }
    return findings.all;
  }

  private noteDependents(
    change: NodeDiff,
    ancestors: readonly (Cursor | undefined)[],
    rechecks: Rechecks<Finding>,
  ): void {
    for (const { constraint, scope: depth, join, ignoresCreation } of this.dependentsOf(change.schema)) {
      const scope = ancestors[depth];
      if (!scope || (ignoresCreation && change.before === undefined)) continue;
      if (!join || join.depth < depth) rechecks.add(scope, constraint);
      else {
        for (const value of keysAt(change, join, ancestors)) {
          rechecks.addJoined(scope, constraint, join, value);
        }
      }
    }
  }

  /**
   * The constraints that a change of `node` can break. Those inside `node` are left out: they are checked with
   * the new subtree, or are gone with the old one.
   */
  private dependentsOf(node: DataNode): Dependent<Finding>[] {
    return getOrCreate(this.dependents, node, () => {
      const on = (each: SchemaNode): Dependent<Finding>[] => this.byDependency.get(each) ?? [];
      const above = [rootNodeOf(node), ...lineageOf(node.parent)].flatMap(on).filter(({ deep }) => deep);
      return [...above, ...[node, ...descendantsOf(node, this.childrenToVisit)].flatMap(on)].filter(
        ({ scope }) => scope < node.depth,
      );
    });
  }

  private readonly childrenToVisit = (node: SchemaNode): readonly DataNode[] =>
    this.ancestors.has(node) ? childrenOf(node) : [];

  private constraintTreeOf(node: SchemaNode): ConstraintTree<Finding> {
    return getOrCreate(this.constraintTrees, node, () => ({
      constraints: this.byHost.get(node) ?? [],
      children: this.childrenToVisit(node)
        .map((child) => ({
          child,
          slot: child.slot,
          isAlwaysStored: child.slot >= 0 && !canBeImplicit(child),
          inner: this.constraintTreeOf(child),
        }))
        .filter(({ inner }) => inner.constraints.length + inner.children.length > 0),
    }));
  }

  private *walk(cursor: Cursor, subtree: ConstraintTree<Finding>, findings: Findings<Finding>): Work<void> {
    for (const constraint of subtree.constraints) {
      const rest = findings.check(constraint, cursor);
      if (rest) yield* rest;
    }
    const { branch } = cursor;
    for (const { child, slot, isAlwaysStored, inner } of subtree.children) {
      const member = branch[slot];
      if (member === undefined && isAlwaysStored) continue;
      const isLong = member instanceof Entries && member.size > SHORT_LIST;
      if (isLong) for (const { prepare } of inner.constraints) if (prepare) yield* prepare(cursor);
      for (const instance of isLong ? cursor.stored(child) : cursor.instances(child)) {
        if (findings.isFull) return;
        if (inner.children.length > 0) yield* this.walk(instance, inner, findings);
        else {
          for (const constraint of inner.constraints) {
            const rest = findings.check(constraint, instance);
            if (rest) yield* rest;
          }
        }
        if (isPauseDue()) yield;
      }
    }
  }
}

/** Every node of a diff, parents before their children. */
function* eachChange(diff: Diff): Generator<NodeDiff> {
  const pending = diff.toReversed();
  for (let change = pending.pop(); change; change = pending.pop()) {
    yield change;
    for (const child of change.children.toReversed()) pending.push(child);
  }
}

/** The values of a join's key that a change concerns: those inside it, or that of the entry around it. */
function keysAt(change: NodeDiff, { key }: Join, ancestors: readonly (Cursor | undefined)[]): string[] {
  if (!isWithin(key, change.schema)) {
    return [key.type.comparable(asValue(asBranch(ancestors[key.parent.depth]?.data)[key.slot]) ?? '')];
  }
  const values: string[] = [];
  const collect = (instance: Instance | undefined): void =>
    byLeaf(change.schema, key)(undefined, instance, (value) => values.push(value));
  if (kindOf(change) === 'keep') collect(subjectOf(change));
  else [change.before, change.after].forEach(collect);
  return values;
}

/** The hosts to check within a scope: all, or those whose referrer has one of these values. */
type Extent = Map<Join, Set<string>> | 'everywhere';

/** Where constraints are to be checked again, each place once. */
class Rechecks<Finding> {
  private readonly byScope = new Map<Cursor, Map<Constraint<Finding>, Extent>>();

  add(scope: Cursor, constraint: Constraint<Finding>): void {
    this.within(scope).set(constraint, 'everywhere');
  }

  addJoined(scope: Cursor, constraint: Constraint<Finding>, join: Join, value: string): void {
    const joins = getOrCreate(this.within(scope), constraint, () => new Map<Join, Set<string>>());
    if (joins !== 'everywhere') getOrCreate(joins, join, () => new Set<string>()).add(value);
  }

  *hosts(): Generator<[Constraint<Finding>, Cursor]> {
    for (const [scope, constraints] of this.byScope) {
      for (const [constraint, joins] of constraints) {
        for (const narrowed of joins === 'everywhere' ? [scope] : narrow(scope, joins)) {
          for (const host of eachInstanceBelow(narrowed, constraint.host)) yield [constraint, host];
        }
      }
    }
  }

  private within(scope: Cursor): Map<Constraint<Finding>, Extent> {
    return getOrCreate(this.byScope, scope, () => new Map<Constraint<Finding>, Extent>());
  }
}

function* narrow(scope: Cursor, joins: ReadonlyMap<Join, ReadonlySet<string>>): Generator<Cursor> {
  for (const [{ referrer: leaf, depth }, values] of joins) {
    for (const value of values) {
      for (const referrer of instancesWith(scope, { leaf, value })) yield referrer.ancestorAt(depth);
    }
  }
}
