import type { AnnouncedModule, AnnouncedModules } from '../../netconf/client/announced-modules.js';
import { nonPlainDescendantsOf } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import type { Module } from '../../yang/source/module.js';
import type { NewerRevisions } from './newer-revisions.js';
import type { CompiledPackage } from './package.js';
import { error, type Finding, warning } from './report.js';

/** Compares a NED's modules, revisions and features with those that a device announces. */
export function compareModules(
  compiled: CompiledPackage,
  announced: AnnouncedModules,
  device: Schema | undefined,
  newer: NewerRevisions['findings'],
): Finding[] {
  const { whole, modules, broken } = compiled;
  const inUse = configurableModules(whole);
  const findings = modules.flatMap((module) => {
    const theirs = announced.get(module.name);
    if (theirs) return compareModule(module, theirs, newer.get(module.name));
    const finding = inUse.has(module.name) ? error : warning;
    return finding('module', module.name, 'the device does not announce it, so NSO will not manage it');
  });
  const lacking = modulesLacking(compiled, announced, device);
  findings.push(
    ...lacking.map((name) =>
      warning('module', name, 'the NED lacks it, so NSO will not see its configuration'),
    ),
  );
  if (broken.size === 0 && !modules.some(({ name }) => announced.has(name))) {
    findings.push(error('module', 'the NED', 'it has no module in common with the device'));
  } else if (
    broken.size === 0 &&
    lacking.length > 0 &&
    !modules.some(({ name }) => inUse.has(name) && announced.has(name))
  ) {
    findings.push(
      warning('module', 'the NED', "it has none of the device's configuration, so NSO could manage nothing"),
    );
  }
  return findings;
}

/** The device's modules that have configuration, and that the NED does not have. */
export function modulesLacking(
  { modules, broken }: CompiledPackage,
  announced: AnnouncedModules,
  device: Schema | undefined,
): string[] {
  const own = new Set([...broken, ...modules.map(({ name }) => name)]);
  return [...(device ? configurableModules(device) : [])].filter(
    (name) => announced.has(name) && !announced.get(name)?.isImportOnly && !own.has(name),
  );
}

/** Plain content is of the same module as the node that holds it, so it adds none. */
function configurableModules({ root }: Schema): Set<string> {
  return new Set(
    nonPlainDescendantsOf(root).flatMap(({ config, isHidden, module }) =>
      config && !isHidden ? module.name : [],
    ),
  );
}

function compareModule(
  module: Module,
  theirs: AnnouncedModule,
  ofNewerRevision: readonly Finding[] | undefined,
): Finding[] {
  const { name, namespace, revision } = module;
  const defined = module.statements('feature').map(({ argument }) => argument);
  const features = (names: readonly string[], without: readonly string[], message: string): Finding[] =>
    names
      .filter((each) => !without.includes(each))
      .map((each) => warning('feature', `${name}:${each}`, message));
  return [
    ...(namespace === theirs.namespace
      ? []
      : [
          error(
            'module',
            name,
            `its namespace is ${namespace} in the NED, and ${theirs.namespace} on the device`,
          ),
        ]),
    ...(ofNewerRevision ??
      (revision === theirs.revision
        ? []
        : [
            error(
              'revision',
              name,
              `${revision ?? 'none'} in the NED, and ${theirs.revision ?? 'none'} on the device`,
            ),
          ])),
    ...features(defined, theirs.features, 'the device does not announce it, so its nodes are not checked'),
    ...features(theirs.features, defined, 'the device announces it, but the NED does not define it'),
  ];
}
