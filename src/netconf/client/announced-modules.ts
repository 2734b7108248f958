import { descend, textAt, trimSpace } from '../../xml/element.js';
import type { NetconfClient } from './client.js';

const LIBRARY_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-yang-library';

export interface AnnouncedModule {
  readonly namespace: string;
  readonly revision: string | undefined;
  readonly features: readonly string[];
}

/** By name. */
export type AnnouncedModules = ReadonlyMap<string, AnnouncedModule>;

/** The modules in the YANG library and in the hello. Of several revisions, the one that is implemented. */
export async function announcedModules(client: NetconfClient): Promise<AnnouncedModules> {
  const modules = new Map<string, AnnouncedModule>();
  const library = client.has('yang-library')
    ? await client.get(`<modules-state xmlns="${LIBRARY_NAMESPACE}"/>`, 'modules-state/module')
    : [];
  for (const module of library) {
    const name = textAt(module, 'name') ?? '';
    if (modules.has(name) && textAt(module, 'conformance-type') === 'import') continue;
    const revision = textAt(module, 'revision');
    modules.set(name, {
      namespace: textAt(module, 'namespace') ?? '',
      revision: revision === '' ? undefined : revision,
      features: descend(module, 'feature').map(({ content }) => trimSpace(content)),
    });
  }
  for (const capability of client.capabilities) {
    const [namespace = '', query] = capability.split('?');
    const parameters = new URLSearchParams(query);
    const name = parameters.get('module');
    if (name === null) continue;
    modules.set(name, {
      namespace,
      revision: parameters.get('revision') ?? undefined,
      features: parameters.get('features')?.split(',').filter(Boolean) ?? [],
    });
  }
  return modules;
}

export function featuresOf(modules: AnnouncedModules): Record<string, readonly string[]> {
  return Object.fromEntries([...modules].map(([name, { features }]) => [name, features]));
}
