import { quote } from '../../common/wording.js';
import type { ModuleSet } from '../module-set.js';
import { type Diagnostics, tolerate } from '../source/diagnostics.js';
import { type Module, moduleOf } from '../source/module.js';
import { splitPrefix, type Statement } from '../source/statement.js';
import { applyDeviation } from './deviate.js';
import { findDraft, type SchemaDraft } from './draft.js';
import type { Expander } from './expand.js';

interface AugmentOrDeviation {
  readonly statement: Statement;
  readonly module: Module;
}

/** Puts the implemented modules together into one tree of drafts, with their augments and deviations. */
export function assemble(modules: ModuleSet, expander: Expander, diagnostics: Diagnostics): SchemaDraft[] {
  for (const module of modules.all) if (module.implemented) implementTargets(module, modules, diagnostics);
  const implemented = modules.all.filter((module) => module.implemented);
  const top = implemented.flatMap((module) =>
    module.units.flatMap(({ root }) => expander.expandTop(root, module)),
  );
  const isForImplemented = (statement: Statement): boolean =>
    diagnostics.attempt(() => modulesOnPath(statement, modules).every((module) => module.implemented)) ??
    false;
  const changes = (keyword: string): AugmentOrDeviation[] =>
    implemented.flatMap((module) =>
      module
        .statements(keyword)
        .filter(isForImplemented)
        .map((statement) => ({ statement, module })),
    );
  const targetOf = ({ statement, module }: AugmentOrDeviation): SchemaDraft => {
    const { keyword, argument } = statement;
    if (!argument.startsWith('/')) {
      tolerate(statement, 'accepted', `a top-level ${keyword} needs an absolute path`);
    }
    return (
      findDraft(top, argument, statement, module) ??
      statement.fail(`${keyword} ${quote(argument)} has no target`)
    );
  };

  // An augment can target a node that another augment adds. Its path is then longer, so shorter paths go first.
  const length = ({ statement }: AugmentOrDeviation): number => statement.argument.split('/').length;
  for (const change of changes('augment').sort((a, b) => length(a) - length(b))) {
    diagnostics.attempt(() => {
      const target = targetOf(change);
      const added = expander.augment(change.statement, target, change.module);
      if (reachesOtherModule(target, change.module)) {
        checkNothingBecomesMandatory(change.statement, added);
      }
    });
  }
  for (const change of changes('deviation')) {
    diagnostics.attempt(() => applyDeviation(change.statement, targetOf(change)));
  }
  return top;
}

/** RFC 7950 section 5.6.5: a module whose nodes are augmented or deviated is implemented too. */
function implementTargets(module: Module, modules: ModuleSet, diagnostics: Diagnostics): void {
  for (const statement of [...module.statements('augment'), ...module.statements('deviation')]) {
    const targets = diagnostics.attempt(() => modulesOnPath(statement, modules)) ?? [];
    if (targets.some(({ isExcluded }) => isExcluded)) continue;
    for (const target of targets) {
      // A vendor's deviation module may cover modules that only its other platforms have.
      if (target.implemented || (statement.keyword === 'deviation' && !target.isAnnounced)) continue;
      target.implemented = true;
      implementTargets(target, modules, diagnostics);
    }
  }
}

function modulesOnPath(statement: Statement, modules: ModuleSet): Module[] {
  return statement.argument
    .split('/')
    .flatMap((step) => modules.named(moduleOf(splitPrefix(step)[0], statement).name) ?? []);
}

/**
 * Whether a mandatory node added to `target` becomes mandatory in another module's node. That also happens
 * through non-presence containers that this module added with another augment.
 */
function reachesOtherModule(target: SchemaDraft, module: Module): boolean {
  if (target.module !== module) return true;
  const isShielded =
    target.keyword !== 'container' ||
    !target.enabled ||
    target.one('presence') !== undefined ||
    target.inheritedWhens.length > 0;
  return !isShielded && target.parent !== undefined && reachesOtherModule(target.parent, module);
}

/** RFC 7950 section 7.17: a client that knows only the other module must keep working. */
function checkNothingBecomesMandatory(augment: Statement, added: readonly SchemaDraft[]): void {
  const mandatory = added.find((draft) => draft.isMandatory && draft.isConfig);
  if (mandatory && !augment.one('when')) {
    tolerate(
      augment,
      'accepted',
      `an augment of another module needs a when to add the mandatory node ${mandatory.name}`,
      'tailf',
    );
  }
}
