import { getOrCreate } from '../../common/collections.js';
import { quote } from '../../common/wording.js';
import { type ModuleSet, yangContext } from '../module-set.js';
import type { TypedNode } from '../nodes.js';
import { type Diagnostics, tolerate } from '../source/diagnostics.js';
import { unitOf } from '../source/module.js';
import { type Statement, YangError } from '../source/statement.js';
import { InstanceIdentifierType } from '../types/instance-identifier.js';
import { LeafrefType } from '../types/leafref.js';
import { StringType } from '../types/string.js';
import { Rejection, type YangType } from '../types/type.js';
import { alternativesOf } from '../types/union.js';
import { textOf } from '../types/value.js';
import { resolveDefaultRef } from './default-refs.js';
import type { UnfinishedLeaf } from './draft.js';
import { NeedsImplementing } from './leafref-path.js';
import type { RemovedTargets } from './removed-target.js';
import { LeafrefResolver } from './resolve-leafrefs.js';

const MOST_TYPES = 1000;

/** Resolves leafrefs and then defaults, which can only be done in a complete tree. */
export function finishLeaves(
  leaves: readonly UnfinishedLeaf[],
  modules: ModuleSet,
  removed: RemovedTargets,
  diagnostics: Diagnostics,
): void {
  const resolver = new LeafrefResolver(modules, removed, diagnostics);
  const referring = leaves.filter(({ node }) =>
    alternativesOf(node.type).some((type) => type instanceof LeafrefType),
  );
  for (const leaf of referring) {
    diagnostics.attempt(() => (leaf.node.type = resolver.resolve(leaf.node.type, leaf)));
  }
  if (resolver.toImplement.size > 0) throw new NeedsImplementing([...resolver.toImplement]);
  diagnostics.throwIfErrors();
  const typeCounts = new Map<TypedNode, number>();
  for (const { node } of referring) {
    const isFinite = diagnostics.attempt(() => countTypes(node, typeCounts), 'leafref') !== undefined;
    if (!isFinite && diagnostics.isLenient) node.type = new StringType();
  }
  diagnostics.throwIfErrors();
  for (const leaf of leaves) {
    setDefaults(leaf, diagnostics);
    resolveDefaultRef(leaf.node, modules, diagnostics);
  }
}

export function setDefaults({ node, defaults }: UnfinishedLeaf, diagnostics: Diagnostics): void {
  if (defaults.length === 0) return;
  diagnostics.attempt(() => {
    const values = defaults.map((statement) => parseDefaultInUse(statement, node.type));
    if (node.config && new Set(values).size < values.length) {
      node.statement.fail(`leaf-list ${node.name} has the same default twice`);
    }
    node.defaults = values;
  }, 'default');
}

/** Checks the default of a typedef or unused grouping. Skips types that need a schema tree, such as leafref. */
export function checkDefault(statement: Statement, type: YangType): void {
  const needsTree = (member: YangType): boolean =>
    member instanceof LeafrefType || member instanceof InstanceIdentifierType;
  if (!alternativesOf(type).some(needsTree)) parseDefault(statement, type);
}

/** RFC 7950 section 7.3.4. An inherited default that no longer fits does harm only once a leaf relies on it. */
export function checkTypedefDefault(
  typedef: Statement,
  value: Statement,
  type: YangType,
  diagnostics: Diagnostics,
): void {
  try {
    checkDefault(value, type);
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    if (value.parent === typedef) diagnostics.report(error, 'default');
    else diagnostics.warn(typedef, `the inherited ${error.problem}`);
  }
}

/** RFC 7950 sections 7.6.4 and 7.7: a default must exist whichever features are on. */
function parseDefaultInUse(statement: Statement, type: YangType): string {
  const value = parseDefault(statement, type);
  if (type.memberFor(value).needsFeature(textOf(value))) {
    tolerate(
      statement,
      'accepted',
      `default ${quote(statement.argument)} must not depend on an if-feature`,
      'tailf',
    );
  }
  return value;
}

function parseDefault(statement: Statement, type: YangType): string {
  const value = type.parse(statement.argument, yangContext(unitOf(statement)));
  return value instanceof Rejection
    ? statement.fail(`default ${quote(statement.argument)} ${value.reason}`)
    : value;
}

/** How many types a value of a leaf may be tried against. Leafrefs in unions can double that with each leaf. */
function countTypes(leaf: TypedNode, known: Map<TypedNode, number>, chain = new Set<TypedNode>()): number {
  return getOrCreate(known, leaf, () => {
    let typeCount = 0;
    chain.add(leaf);
    for (const type of alternativesOf(leaf.type)) {
      typeCount++;
      if (!(type instanceof LeafrefType)) continue;
      const { target } = type.path;
      if (chain.has(target)) type.statement.fail(`the leafref of ${leaf.name} leads back to itself`);
      typeCount += countTypes(target, known, chain);
      if (typeCount > MOST_TYPES) {
        type.statement.fail(`the leafrefs of ${leaf.name} lead to more than ${MOST_TYPES} types`);
      }
    }
    chain.delete(leaf);
    return typeCount;
  });
}
