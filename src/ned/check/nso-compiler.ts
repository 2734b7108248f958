import type { Expression, FunctionCall } from '../../xpath/ast.js';
import { isBuiltInType } from '../../yang/compile/types.js';
import { expressionOf } from '../../yang/condition.js';
import { findDefinition } from '../../yang/source/definitions.js';
import { type Unit, unitOf } from '../../yang/source/module.js';
import { type Statement, YangError } from '../../yang/source/statement.js';
import { error, type Finding, warning } from './report.js';

const DEFINITION_OF = new Map<string, 'typedef' | 'grouping' | 'identity' | 'feature'>([
  ['type', 'typedef'],
  ['uses', 'grouping'],
  ['base', 'identity'],
  ['if-feature', 'feature'],
]);

/** Finds the valid YANG that NSO's compiler does not take, as `ncsc(1)` lists it under "YANG 1.1". */
export function unsupportedByNso(unit: Unit): Finding[] {
  const findings: Finding[] = [];
  const visible = includedBy(unit);
  unit.root.walk((statement) => {
    const { keyword, location } = statement;
    const refuse = (message: string): void => void findings.push(error('build', location, message));
    if (keyword === 'anydata') refuse("NSO's compiler does not support anydata");
    if (keyword === 'leaf-list' && builtInOf(statement.one('type')) === 'empty') {
      refuse("NSO's compiler does not support a leaf-list of type empty");
    }
    if ((keyword === 'must' || keyword === 'when') && derivesFromNonLiteral(expressionOf(statement))) {
      refuse("NSO's compiler takes derived-from() and derived-from-or-self() only with a literal identity");
    }
    if (
      keyword === 'type' &&
      statement.parent?.argument === 'union' &&
      statement.parent.keyword === 'type' &&
      builtInOf(statement) === 'leafref'
    ) {
      findings.push(
        warning(
          'build',
          location,
          'NSO takes a leafref in a union as a string, and does not check its target',
        ),
      );
    }
    if (unit.root.keyword !== 'submodule') return;
    for (const definition of definitionsUsedBy(statement)) {
      const owner = unitOf(definition);
      if (owner.module !== unit.module || visible.has(owner.name)) continue;
      const what = `${definition.keyword} ${definition.argument}`;
      refuse(
        owner.root.keyword === 'submodule'
          ? `NSO's compiler finds ${what} only if this submodule includes ${owner.name}`
          : `NSO's compiler does not let a submodule use ${what} of its module; move that to a submodule, and include it`,
      );
    }
  });
  return findings;
}

/** The names of a unit and of the submodules that it includes, directly or not. */
function includedBy(unit: Unit): Set<string> {
  const names = new Set([unit.name]);
  for (const name of names) {
    const includes = unit.module.units.find((each) => each.name === name)?.root.all('include') ?? [];
    for (const { argument } of includes) names.add(argument);
  }
  return names;
}

function definitionsUsedBy(statement: Statement): Statement[] {
  const keyword = DEFINITION_OF.get(statement.keyword);
  if (!keyword || (keyword === 'typedef' && isBuiltInType(statement.argument))) return [];
  return (statement.argument.match(/[^\s()]+/g) ?? [])
    .filter((name) => keyword !== 'feature' || !['and', 'or', 'not'].includes(name))
    .flatMap((name) => definitionOf(keyword, statement, name) ?? []);
}

/** Undefined for a definition that is missing, such as a type of an absent `tailf-common`. */
function definitionOf(...parameters: Parameters<typeof findDefinition>): Statement | undefined {
  try {
    return findDefinition(...parameters);
  } catch (thrown) {
    if (thrown instanceof YangError) return undefined;
    throw thrown;
  }
}

function builtInOf(type: Statement | undefined): string | undefined {
  if (!type || isBuiltInType(type.argument)) return type?.argument;
  return builtInOf(definitionOf('typedef', type)?.one('type'));
}

function derivesFromNonLiteral(expression: Expression): boolean {
  let isFound = false;
  // The replacer visits every part of the expression, whatever its kind.
  JSON.stringify(expression, (_, part: Partial<FunctionCall> | null | undefined) => {
    if (
      part?.kind === 'call' &&
      part.name?.startsWith('derived-from') &&
      part.args?.[1]?.kind !== 'literal'
    ) {
      isFound = true;
    }
    return part;
  });
  return isFound;
}
