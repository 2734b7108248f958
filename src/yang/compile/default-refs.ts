import type { ModuleSet } from '../module-set.js';
import { type DefaultRef, type LeafNode, lineageOf, type TypedNode } from '../nodes.js';
import type { Diagnostics } from '../source/diagnostics.js';
import { type Statement, YangError } from '../source/statement.js';
import { isDefaultRef } from '../source/tailf-extensions.js';
import { NeedsImplementing, resolveLeafrefPath } from './leafref-path.js';

/** Resolves a leaf's `tailf:default-ref`. One that cannot be followed is only a warning, as it is an extension. */
export function resolveDefaultRef(node: TypedNode, modules: ModuleSet, diagnostics: Diagnostics): void {
  const statement = node.substatements.findLast(isDefaultRef);
  if (
    !statement ||
    node.kind !== 'leaf' ||
    node.isKey ||
    node.mandatory ||
    node.substatements.some(({ keyword }) => keyword === 'default')
  ) {
    return;
  }
  try {
    node.defaultRef = follow(statement, node, modules);
    node.defaults = [];
  } catch (error) {
    if (error instanceof NeedsImplementing && error.modules.some(({ isExcluded }) => isExcluded)) return;
    if (!(error instanceof YangError)) throw error;
    diagnostics.warn(statement, `this default-ref is ignored: ${error.problem}`, 'default');
  }
}

function follow(statement: Statement, leaf: LeafNode, modules: ModuleSet): DefaultRef {
  const { target } = resolveLeafrefPath(statement, leaf, modules);
  for (let next: TypedNode | undefined = target; next?.kind === 'leaf'; next = next.defaultRef?.target) {
    if (next === leaf) statement.fail('it leads back to its own leaf');
  }
  const [own, other] = [lineageOf(leaf), lineageOf(target)];
  const depth = other.findIndex((node, index) => node !== own[index]);
  if (target.kind !== 'leaf' || other.slice(depth).some(({ kind }) => kind === 'list')) {
    return statement.fail('it must lead to one leaf, and not into another list');
  }
  if (leaf.config && !target.config) statement.fail('it leads from configuration to state');
  return { depth, target };
}
