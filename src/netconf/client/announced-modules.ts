import { descend, textAt, trimSpace, type XmlElement } from '../../xml/element.js';
import type { NetconfClient } from './client.js';

const LIBRARY_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-yang-library';

export interface AnnouncedModule {
  readonly namespace: string;
  readonly revision: string | undefined;
  readonly features: readonly string[];
  /** Set if the device has none of its data. Only the YANG library can say so. */
  readonly isImportOnly?: boolean;
}

/** By name. */
export type AnnouncedModules = ReadonlyMap<string, AnnouncedModule>;

/** The modules in the YANG library and in the hello. Of several revisions, the one that is implemented. */
export async function announcedModules(client: NetconfClient): Promise<AnnouncedModules> {
  const modules = new Map<string, AnnouncedModule>();
  const library = client.has('yang-library') ? await libraryEntries(client) : [];
  for (const module of library) {
    const name = textAt(module, 'name') ?? '';
    const isImportOnly =
      module.tag.name === 'import-only-module' || textAt(module, 'conformance-type') === 'import';
    if (modules.has(name) && isImportOnly) continue;
    const revision = textAt(module, 'revision');
    modules.set(name, {
      namespace: textAt(module, 'namespace') ?? '',
      revision: revision === '' ? undefined : revision,
      features: descend(module, 'feature').map(({ content }) => trimSpace(content)),
      ...(isImportOnly && { isImportOnly }),
    });
  }
  for (const capability of client.capabilities) {
    const [namespace = '', query] = capability.split('?');
    const parameters = new URLSearchParams(query);
    const name = parameters.get('module');
    if (name === null) continue;
    modules.set(name, {
      ...modules.get(name),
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

/** A device with NMDA need not have `/modules-state`, which RFC 8525 deprecates. */
async function libraryEntries(client: NetconfClient): Promise<XmlElement[]> {
  const read = (top: string): Promise<XmlElement[]> =>
    client.get(`<${top} xmlns="${LIBRARY_NAMESPACE}"/>`, top);
  const entries = (await read('modules-state')).flatMap((state) => descend(state, 'module'));
  if (entries.length > 0 || !client.has('urn:ietf:params:netconf:capability:yang-library:1.1')) {
    return entries;
  }
  return (await read('yang-library')).flatMap((library) => [
    // Of several revisions the implemented one must come last.
    ...descend(library, 'module-set/import-only-module'),
    ...descend(library, 'module-set/module'),
  ]);
}
