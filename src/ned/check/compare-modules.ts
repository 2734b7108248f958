import type { AnnouncedModule, AnnouncedModules } from '../../netconf/client/announced-modules.js';
import { descendantsOf } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import type { Module } from '../../yang/source/module.js';
import type { CompiledPackage } from './package.js';
import { error, type Finding, warning } from './report.js';

/** Compares a NED's modules, revisions and features with those that a device announces. */
export function compareModules(
  { whole, modules, broken }: CompiledPackage,
  announced: AnnouncedModules,
  device: Schema | undefined,
): Finding[] {
  const inUse = configurableModules(whole);
  const findings = modules.flatMap((module) => {
    const theirs = announced.get(module.name);
    if (theirs) return compareModule(module, theirs);
    const finding = inUse.has(module.name) ? error : warning;
    return finding('module', module.name, 'the device does not announce it, so NSO will not manage it');
  });
  for (const name of device ? configurableModules(device) : []) {
    if (announced.has(name) && !broken.has(name) && !modules.some((module) => module.name === name)) {
      findings.push(warning('module', name, 'the NED lacks it, so NSO will not see its configuration'));
    }
  }
  if (broken.size === 0 && !modules.some(({ name }) => announced.has(name))) {
    findings.push(error('module', 'the NED', 'it has no module in common with the device'));
  }
  return findings;
}

function configurableModules({ root }: Schema): Set<string> {
  return new Set(descendantsOf(root).flatMap(({ config, module }) => (config ? module.name : [])));
}

function compareModule(module: Module, theirs: AnnouncedModule): Finding[] {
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
    ...(revision === theirs.revision
      ? []
      : [
          error(
            'revision',
            name,
            `${revision ?? 'none'} in the NED, and ${theirs.revision ?? 'none'} on the device`,
          ),
        ]),
    ...features(defined, theirs.features, 'the device does not announce it, so its nodes are not checked'),
    ...features(theirs.features, defined, 'the device announces it, but the NED does not define it'),
  ];
}
