import { count, listing, quote } from '../../common/wording.js';
import type { Work } from '../../common/work.js';
import { type Condition, conditionText, type When } from '../../yang/condition.js';
import { type Dependency, DependencyFinder } from '../../yang/dependencies.js';
import { formatPath, type InstancePath, nameOf } from '../../yang/instance-path.js';
import {
  type Choice,
  type DataNode,
  type InnerNode,
  isInner,
  isSequence,
  isTyped,
  type ListNode,
  type SchemaNode,
  type SequenceNode,
  type TypedNode,
  type Unique,
} from '../../yang/nodes.js';
import { shownValue, withValue } from '../../yang/secrets/mask.js';
import { LeafrefType } from '../../yang/types/leafref.js';
import { alternativeFor, alternativesOf } from '../../yang/types/union.js';
import { readingsOf } from '../../yang/types/value.js';
import { byUnique, uniqueIndexValues } from '../indexes/indexers.js';
import { validReading } from '../indexes/readings.js';
import { instancesBelow, isStoredKey } from '../indexes/search.js';
import { buildIndex, keysFiledUnder, mayHaveDuplicates } from '../indexes/value-index.js';
import { RpcError } from '../rpc-error.js';
import type { Cursor } from '../tree/cursor.js';
import { asValue, entriesOf, hasEqualEntry, hasSpellings, isPositional } from '../tree/tree.js';
import { holds } from '../xpath/yang-environment.js';

/** A rule that each instance of `host` must satisfy. `check` gives a finding where one does not. */
export interface Constraint<Finding> {
  readonly host: SchemaNode;
  readonly dependencies: readonly Dependency[];
  check(cursor: Cursor): Finding | undefined;
  /**
   * For a host that fails `check` both before and after a change: whether that is still the same error. Without
   * this, it is if the host has the same value.
   */
  readonly isNoWorse?: (host: Cursor, former: Cursor) => boolean;
  /** Builds the indexes that `check` needs below `parent` ahead of time, since `check` cannot pause. */
  readonly prepare?: (parent: Cursor) => Work<void>;
}

/** Stored instances of `node`, although one of its conditions is false. */
export interface FalseWhen {
  readonly parent: Cursor;
  readonly node: DataNode;
  readonly when: When;
  /** The nodes that its conditions look at. */
  readonly reads: readonly SchemaNode[];
}

/** The constraints of RFC 7950 section 8.1 on a node and its choices, with the errors of section 15. */
export function constraintsOf(
  node: SchemaNode,
  applies: (subject: DataNode | Choice) => boolean,
): Constraint<RpcError>[] {
  const isPlain = isInner(node) && node.hasPlainContent;
  const choices =
    isInner(node) && !isPlain
      ? node.content.choices.filter((choice) => choice.mandatory && applies(choice))
      : [];
  const constraints = isInner(node) ? choices.map((choice) => mandatoryChoice(node, choice)) : [];
  if (node.kind === 'root') return constraints;
  constraints.push(...node.musts.map((condition) => must(node, condition)));
  if (node.slot < 0) return constraints;
  if (node.whens.length > 0) constraints.push(when(node));
  if ('mandatory' in node && node.mandatory) constraints.push(mandatory(node));
  if (isSequence(node) && (node.elements.min > 0 || node.elements.max < Infinity)) {
    constraints.push(elements(node));
  }
  if (isTyped(node) && alternativesOf(node.type).some((type) => type.requiresInstance)) {
    constraints.push(reference(node));
  }
  if (isSequence(node) && !isPlain && hasSpellings(node) && !isPositional(node)) {
    constraints.push(distinctEntries(node));
  }
  if (node.kind === 'list') {
    constraints.push(
      ...node.uniques.filter(({ leaves }) => leaves.every(applies)).map((each) => unique(node, each)),
    );
  }
  return constraints;
}

export function whenHolds(node: DataNode): Constraint<FalseWhen> {
  const reads = node.whens.flatMap((each) =>
    new DependencyFinder(node.parent).when(each, node).namedBy(each),
  );
  return {
    host: node.parent,
    dependencies: new DependencyFinder(node.parent).presenceOf(node).dependencies,
    check(parent) {
      const when = parent.has(node) ? parent.view.falseWhen(parent, node) : undefined;
      return when && { parent, node, when, reads };
    },
  };
}

export function whenError(path: InstancePath, when: When): RpcError {
  return new RpcError(
    'unknown-element',
    `${nameOf(path)} is allowed only when ${conditionText(when)}, which is false`,
    {
      path,
      info: { 'bad-element': path.at(-1)?.schema.name ?? '' },
    },
  );
}

function when(node: DataNode): Constraint<RpcError> {
  const constraint = whenHolds(node);
  return {
    ...constraint,
    isNoWorse: (parent, former) => [...parent.stored(node)].every(({ key }) => former.child(node, key)),
    check(parent) {
      const found = constraint.check(parent);
      const [first] = found ? parent.stored(node) : [];
      return found && first && whenError(first.path, found.when);
    },
  };
}

function must(host: DataNode, condition: Condition): Constraint<RpcError> {
  const { statement } = condition;
  return {
    host,
    dependencies: new DependencyFinder(host).must(condition).dependencies,
    check(cursor) {
      if (holds(condition, cursor)) return undefined;
      const { path } = cursor;
      const message =
        statement.value('error-message') ?? `${nameOf(path)} must satisfy ${conditionText(condition)}`;
      return new RpcError('operation-failed', message, {
        path,
        appTag: statement.value('error-app-tag') ?? 'must-violation',
      });
    },
  };
}

/** RFC 7950 section 7.6.5: nothing is required in a case that has no data, or where a `when` is false. */
function isRequired(parent: Cursor, subject: DataNode | Choice): boolean {
  return (!subject.case || parent.uses(subject.case)) && !parent.view.falseWhen(parent, subject);
}

function onPresenceOf(
  host: InnerNode,
  subject: DataNode | Choice,
  check: Constraint<RpcError>['check'],
): Constraint<RpcError> {
  return { host, dependencies: new DependencyFinder(host).presenceOf(subject).dependencies, check };
}

function mandatory(node: DataNode): Constraint<RpcError> {
  return onPresenceOf(node.parent, node, (parent) => {
    if (parent.has(node) || !isRequired(parent, node)) return undefined;
    return new RpcError('missing-element', `${nameOf(parent.path)} lacks ${node.name}, which is mandatory`, {
      path: [...parent.path, { schema: node, keys: [] }],
      info: { 'bad-element': node.name },
    });
  });
}

function mandatoryChoice(host: InnerNode, choice: Choice): Constraint<RpcError> {
  return onPresenceOf(host, choice, (parent) => {
    if (choice.cases.some((each) => parent.uses(each)) || !isRequired(parent, choice)) return undefined;
    const cases = listing(choice.cases.map(({ name }) => name));
    return new RpcError(
      'data-missing',
      `${nameOf(parent.path)} needs one case of choice ${choice.name}: ${cases}`,
      {
        path: parent.path,
        appTag: 'missing-choice',
        info: { 'missing-choice': choice.name },
      },
    );
  });
}

function elements(node: SequenceNode): Constraint<RpcError> {
  const { min, max } = node.elements;
  const excess = ({ branch }: Cursor): number => {
    const { size } = entriesOf(branch, node);
    return size > max ? size - max : size - min;
  };
  const constraint = onPresenceOf(node.parent, node, (parent) => {
    const { size } = entriesOf(parent.branch, node);
    if (size <= max && (size >= min || !isRequired(parent, node))) return undefined;
    const limit = size > max ? `allows at most ${max}` : `needs at least ${min}`;
    return new RpcError(
      'operation-failed',
      `${node.name} has ${count(size, 'entry', 'entries')} and ${limit}`,
      {
        path: [...parent.path, { schema: node, keys: [] }],
        appTag: size > max ? 'too-many-elements' : 'too-few-elements',
      },
    );
  });
  return {
    ...constraint,
    isNoWorse(parent, former) {
      const [now, before] = [excess(parent), excess(former)];
      return now > 0 ? now <= before : now >= before && before < 0;
    },
  };
}

/** The changes that can take the target of a leaf away. */
export function targetDependencies(host: TypedNode): readonly Dependency[] {
  const finder = new DependencyFinder(host);
  for (const type of alternativesOf(host.type)) if (type.requiresInstance) finder.targetOf(type);
  return finder.dependencies;
}

function reference(host: TypedNode): Constraint<RpcError> {
  return {
    host,
    dependencies: targetDependencies(host),
    check(cursor) {
      if (host.type instanceof LeafrefType && isStoredKey(cursor, host.type.path)) return undefined;
      const stored = asValue(cursor.data) ?? '';
      if (validReading(cursor, host, stored) !== undefined) return undefined;
      const first = alternativeFor(host.type, readingsOf(stored)[0] ?? stored).type;

      const target = first instanceof LeafrefType ? first.path.target : undefined;
      const what =
        target?.parent.kind === 'list'
          ? `${target.parent.name} with ${target.name}`
          : (target?.name ?? 'the node');
      return new RpcError(
        'data-missing',
        `${host.name} refers to ${what} ${quote(shownValue(host, cursor.value ?? ''))}, which does not exist`,
        {
          path: cursor.path,
          appTag: 'instance-required',
        },
      );
    },
  };
}

/**
 * An edit finds an entry by any spelling. It can still be there twice if an earlier version stored it so, or if the
 * candidate and running have each gained it in another spelling.
 */
function distinctEntries(host: SequenceNode): Constraint<RpcError> {
  return {
    host,
    dependencies: [],
    check(entry) {
      const { parent, key } = entry;
      if (entry.origin !== 'stored' || !parent) return undefined;
      const entries = entriesOf(parent.branch, host);
      if (entries.size === 1 || !hasEqualEntry(entries, key)) return undefined;
      const { path } = entry;
      return new RpcError('data-exists', `${nameOf(path)} equals another entry`, { path });
    },
  };
}

function unique(list: ListNode, constraint: Unique): Constraint<RpcError> {
  const finder = new DependencyFinder(list);
  for (const leaf of constraint.leaves) finder.valueOf(leaf);
  const indexer = byUnique(list, constraint);
  // A value that comes from `tailf:default-ref` is filed apart from an equal one that is stored.
  const isIndexExact = constraint.leaves.every(({ defaultRef }) => !defaultRef);
  const leavesOf = (entry: Cursor): Cursor[] =>
    constraint.leaves.flatMap((leaf) => instancesBelow(entry, leaf));
  const valuesOf = (leaves: readonly Cursor[]): string[] =>
    constraint.leaves.map(({ type }, i) => type.comparable(asValue(leaves[i]?.data) ?? ''));
  const tupleOf = (leaves: readonly Cursor[]): string | undefined =>
    leaves.length === constraint.leaves.length ? valuesOf(leaves).join('\0') : undefined;
  function* candidatesFor(parent: Cursor, own: readonly Cursor[]): Generator<string> {
    for (const value of uniqueIndexValues(constraint, valuesOf(own))) {
      yield* keysFiledUnder(entriesOf(parent.branch, list), indexer, value);
    }
  }
  return {
    host: list,
    dependencies: finder.dependencies,
    isNoWorse: (entry, former) => tupleOf(leavesOf(entry)) === tupleOf(leavesOf(former)),
    prepare: (parent) => buildIndex(entriesOf(parent.branch, list), indexer),
    check(entry) {
      const { parent } = entry;
      if (!parent) return undefined;
      if (isIndexExact && !mayHaveDuplicates(entriesOf(parent.branch, list), indexer)) return undefined;
      const own = leavesOf(entry);
      const tuple = tupleOf(own);
      if (tuple === undefined) return undefined;
      for (const key of candidatesFor(parent, own)) {
        const other = key === entry.key ? undefined : parent.child(list, key);
        if (!other || tupleOf(leavesOf(other)) !== tuple) continue;
        const values = constraint.leaves
          .map((leaf, index) => withValue(leaf.name, leaf, own[index]?.value ?? ''))
          .join(' and ');
        return new RpcError(
          'operation-failed',
          `${values} must be unique, but ${formatPath(other.path)} has the same`,
          {
            path: entry.path,
            appTag: 'data-not-unique',
            info: { 'non-unique': own.map(({ path }) => path) },
          },
        );
      }
      return undefined;
    },
  };
}
