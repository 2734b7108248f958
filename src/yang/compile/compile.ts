import { expressionOf } from '../condition.js';
import { Features } from '../features.js';
import { Identities } from '../identities.js';
import { ModuleSet } from '../module-set.js';
import { RootNode } from '../nodes.js';
import type { Schema } from '../schema.js';
import { checkIsOnlyDefinition, DEFINITIONS, findDefinition } from '../source/definitions.js';
import { type Diagnostics, tolerate } from '../source/diagnostics.js';
import { type Module, moduleOf, unitOf } from '../source/module.js';
import { splitPrefix, type Statement } from '../source/statement.js';
import { TAILF_COMMON } from '../source/tailf.js';
import { annotateDrafts } from './annotate.js';
import { assemble } from './assemble.js';
import { NodeBuilder } from './build-nodes.js';
import { checkConditions } from './check-conditions.js';
import { Expander } from './expand.js';
import { checkDefault, checkTypedefDefault, finishLeaves } from './finish-leaves.js';
import { NeedsImplementing } from './leafref-path.js';
import { RemovedTargets } from './removed-target.js';
import { Summaries } from './summaries.js';
import { TypeCompiler } from './types.js';

const DEFINITION_KEYWORDS = new Set<string>(DEFINITIONS);
/** The statements that are checked where they stand, beside extensions. */
const CHECKED_KEYWORDS = new Set([...DEFINITIONS, 'type', 'base', 'if-feature', 'must', 'when']);

/**
 * Compiles linked modules into a schema, or throws `InvalidModules`. `hasPassedChecks` says that the same modules have
 * compiled before, so that the steps which only look for errors are skipped.
 */
export function compile(
  modules: readonly Module[],
  disabledFeatures: readonly string[],
  diagnostics: Diagnostics,
  hasPassedChecks: boolean,
): Schema {
  const served = modules.filter(({ isAnnotation }) => !isAnnotation);
  const annotating = modules.filter(({ implemented }) => implemented);
  for (;;) {
    try {
      return compileImplemented(
        new ModuleSet(served),
        annotating,
        new Features(served, disabledFeatures),
        diagnostics,
        hasPassedChecks,
      );
    } catch (error) {
      if (!(error instanceof NeedsImplementing)) throw error;
      for (const module of error.modules) module.implemented = true;
    }
  }
}

function compileImplemented(
  modules: ModuleSet,
  annotating: readonly Module[],
  features: Features,
  diagnostics: Diagnostics,
  hasPassedChecks: boolean,
): Schema {
  const schema = { root: new RootNode(), modules, features, identities: new Identities(features) };
  const types = new TypeCompiler(schema, diagnostics);
  const statements: Statement[] = [];
  const add = (each: Statement): void => {
    if (CHECKED_KEYWORDS.has(each.keyword) || each.isExtension) statements.push(each);
  };
  for (const { root } of modules.all.flatMap(({ units }) => units)) root.walk(add);
  const stage = (step: (statement: Statement) => void): void => {
    statements.forEach((statement) => diagnostics.attempt(() => step(statement)));
    diagnostics.throwIfErrors();
  };

  if (diagnostics.isLenient) stage((statement) => removeIfDangling(statement, features));
  stage((statement) => define(statement, schema));
  if (!hasPassedChecks) stage((statement) => checkReferences(statement, schema, types, diagnostics));

  const summaries = new Summaries(types, diagnostics);
  const expander = new Expander(features, summaries, diagnostics);
  const drafts = assemble(modules, expander, diagnostics);
  for (const { root } of annotating.flatMap(({ units }) => units)) annotateDrafts(root, drafts, diagnostics);
  diagnostics.throwIfErrors();
  const builder = new NodeBuilder(types, summaries, diagnostics, hasPassedChecks);
  builder.fill(schema.root, drafts, 'config');
  stage((statement) => {
    if (hasPassedChecks || statement.keyword !== 'grouping' || summaries.has(statement)) return;
    const { module } = unitOf(statement);
    // No node comes from such a grouping, so lenient loading has nothing to decide about it.
    if (!module.implemented || diagnostics.isLenient) return;
    const unused = new NodeBuilder(types, summaries, diagnostics);
    unused.fill(new RootNode(), expander.expandTop(statement, module), 'unknown');
    for (const { node, defaults } of unused.leaves) {
      for (const value of defaults) checkDefault(value, node.type);
    }
  });

  finishLeaves(builder.leaves.splice(0), modules, new RemovedTargets(drafts, types), diagnostics);
  diagnostics.throwIfErrors();
  if (!hasPassedChecks) checkConditions(schema.root, diagnostics);
  diagnostics.throwIfErrors();
  return schema;
}

/** Removes an `if-feature` or an identity's `base` that cannot be followed, so that what holds it still compiles. */
function removeIfDangling(statement: Statement, features: Features): void {
  try {
    if (statement.keyword === 'if-feature') features.holds(statement);
    if (statement.keyword === 'base' && statement.parent?.keyword === 'identity') {
      findDefinition('identity', statement);
    }
  } catch (error) {
    statement.remove();
    throw error;
  }
}

function define(statement: Statement, { features, identities }: Schema): void {
  if (DEFINITION_KEYWORDS.has(statement.keyword)) checkIsOnlyDefinition(statement);
  if (statement.keyword === 'feature') features.isEnabled(statement);
  if (statement.keyword === 'identity') identities.define(statement);
}

/** What can be checked wherever a statement stands, even if no node of the schema comes from it. */
function checkReferences(
  statement: Statement,
  { features }: Schema,
  types: TypeCompiler,
  diagnostics: Diagnostics,
): void {
  switch (statement.keyword) {
    case 'typedef': {
      const compiled = types.compile(statement);
      if (compiled.default) checkTypedefDefault(statement, compiled.default, compiled.type, diagnostics);
      break;
    }
    case 'type':
      types.compile(statement);
      break;
    case 'if-feature':
      features.holds(statement);
      break;
    case 'must':
    case 'when':
      expressionOf(statement);
      break;
    default:
      if (statement.isExtension) checkExtension(statement);
  }
}

/** RFC 7950 section 7.19. Each NSO release adds to `tailf-common`, so a copy may well lack an extension. */
function checkExtension(statement: Statement): void {
  const { keyword } = statement;
  if (moduleOf(splitPrefix(keyword)[0], statement).name === TAILF_COMMON) return;
  const takesArgument = findDefinition('extension', statement, keyword).one('argument') !== undefined;
  if (takesArgument && !statement.hasArgument) statement.fail(`extension ${keyword} needs an argument`);
  if (!takesArgument && statement.hasArgument) {
    tolerate(statement, 'accepted', `extension ${keyword} takes no argument`, 'tailf');
  }
}
