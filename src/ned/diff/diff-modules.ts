import { groupBy } from '../../common/collections.js';
import { Features } from '../../yang/features.js';
import type { Schema } from '../../yang/schema.js';
import type { Module } from '../../yang/source/module.js';
import {
  breaking,
  changesOf,
  compareValue,
  compatible,
  type Difference,
  missingFrom,
  type ModelChange,
} from './change.js';
import { Definitions, diffDefinitions, type Versions } from './diff-definitions.js';
import { diffNodes } from './diff-nodes.js';
import { compareDocumentation, isSameStatement } from './statements.js';

/** How the modules of these names differ between two schemas, judged by RFC 7950 section 11. */
export function diffModules(schemas: Versions<Schema>, names: Versions<ReadonlySet<string>>): ModelChange[] {
  const modules = new Set([...names.was, ...names.is].sort());
  const scope = {
    modules,
    oldFeatures: new Features(
      schemas.is.modules.all,
      missingFrom(featuresIn(schemas.was), featuresIn(schemas.is)),
    ),
  };
  const definitions = { was: new Definitions(schemas.was), is: new Definitions(schemas.is) };
  const nodes = groupBy(diffNodes(schemas.was.root, schemas.is.root, scope), ({ module }) => module);
  return [...modules].flatMap((name) => {
    const was = names.was.has(name) ? schemas.was.modules.named(name) : undefined;
    const is = names.is.has(name) ? schemas.is.modules.named(name) : undefined;
    const ofNodes = nodes.get(name) ?? [];
    if (was && is) {
      const inside = [...diffDefinitions({ was, is }, definitions, scope), ...ofNodes];
      return [...changesOf(name, name, diffHeader(was, is, inside.length > 0)), ...inside];
    }
    const heir = was && schemas.is.modules.withNamespace(was.namespace);
    const removal =
      heir && heir.name !== name ? `the module is renamed to ${heir.name}` : 'the module is removed';
    return [
      ...changesOf(name, name, [is ? compatible('the module is added') : breaking(removal)]),
      ...ofNodes,
    ];
  });
}

function featuresIn({ modules }: Schema): string[] {
  return modules.all.flatMap((module) =>
    module.statements('feature').map(({ argument }) => `${module.name}:${argument}`),
  );
}

function diffHeader(was: Module, is: Module, hasOtherChanges: boolean): Difference[] {
  const [old, next] = [was.units[0]?.root, is.units[0]?.root];
  const [oldUnits, newUnits] = [was.units.map(({ name }) => name), is.units.map(({ name }) => name)];
  const differences = [
    ...compareValue('namespace', was.namespace, is.namespace),
    ...compareValue('prefix', old?.value('prefix'), next?.value('prefix'), true),
    ...compareValue('yang-version', old?.isYang11 ? '1.1' : '1', next?.isYang11 ? '1.1' : '1', true),
    ...missingFrom(newUnits, oldUnits).map((name) => compatible(`submodule ${name} is removed`)),
    ...missingFrom(oldUnits, newUnits).map((name) => compatible(`submodule ${name} is added`)),
    ...compareDocumentation(old?.children ?? [], next?.children ?? []),
  ];
  const revisions = is.units.flatMap(({ name, revision, root }) => {
    const former = was.units.find((unit) => unit.name === name);
    if (!former || isSameStatement(former.root, root)) return [];
    const of = name === is.name ? '' : ` of submodule ${name}`;
    if (former.revision !== revision) {
      return compareValue(
        `the revision${of}`,
        former.revision,
        revision,
        (revision ?? '') > (former.revision ?? ''),
      );
    }
    const what = hasOtherChanges || differences.length > 0 ? '' : ', in no node or definition,';
    return breaking(`the text${of} changes${what} without a new revision`);
  });
  return [...revisions, ...differences];
}
