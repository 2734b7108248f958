import { mergeState } from '../data/edit/merge-state.js';
import { toJsonNode } from '../data/encoding/json-syntax.js';
import type { Branch } from '../data/tree/instance.js';
import { EMPTY } from '../data/tree/tree.js';
import type { Author } from '../device/author.js';
import type { DatastoreName } from '../device/datastores/datastore.js';
import { identityOf, type NmdaDatastoreName, nmdaDatastores } from '../device/datastores/nmda.js';
import type { Device } from '../device/device.js';
import type { DeviceModel } from '../device/model.js';
import type { LockHolder } from '../device/locks.js';
import type { PartialLock } from '../device/partial-locks.js';
import { formatUnmaskedPath } from '../yang/instance-path.js';
import type { YangLibrary } from './yang-library.js';

/** `common-counters` of RFC 6022. */
export class Counters {
  'in-rpcs' = 0;
  'in-bad-rpcs' = 0;
  'out-rpc-errors' = 0;
  'out-notifications' = 0;
}

export class Statistics extends Counters {
  readonly 'netconf-start-time': string = new Date().toISOString();
  'in-bad-hellos' = 0;
  'in-sessions' = 0;
  'dropped-sessions' = 0;
}

export interface SessionReport {
  readonly id: number;
  readonly user: string;
  readonly address: string;
  readonly since: Date;
  readonly counters: Counters;
}

/** The part of `/netconf-state` that never changes, and the YANG library. */
export function staticState(
  { schema, mode, nmda }: DeviceModel,
  library: YangLibrary,
  capabilities: readonly string[],
): Branch {
  const schemas = library.units.map(({ name, revision = '', module }) => ({
    identifier: name,
    version: revision,
    format: 'yang',
    namespace: module.namespace,
    location: ['NETCONF'],
  }));
  const names: DatastoreName[] = [
    'running',
    ...(['candidate', 'startup'] as const).filter((name) => mode[name]),
  ];
  const state = {
    'ietf-netconf-monitoring:netconf-state': {
      capabilities: { capability: capabilities },
      schemas: { schema: schemas },
    },

    'ietf-yang-library:modules-state': { 'module-set-id': library.moduleSetId, module: library.modules },
    'ietf-yang-library:yang-library': moduleSetsOf(library, nmda ? nmdaDatastores(names) : names),
  };
  return mergeState(schema, EMPTY, toJsonNode(state));
}

/** The name of the one module set, and of the one schema. */
export const MODULE_SET = 'all';

/** The library in the form of RFC 8525, for a revision of `ietf-yang-library` that has it. */
function moduleSetsOf(
  { modules, moduleSetId }: YangLibrary,
  datastores: readonly NmdaDatastoreName[],
): object {
  const name = MODULE_SET;
  const dated = (each: { name: string; revision: string }): object => ({
    name: each.name,
    revision: each.revision || undefined,
  });
  const entries = modules.map((module) => ({
    module,
    common: { ...dated(module), namespace: module.namespace, submodule: module.submodule.map(dated) },
  }));
  const implemented = entries.filter(({ module }) => module['conformance-type'] === 'implement');
  const imported = entries.filter(({ module }) => module['conformance-type'] === 'import');
  return {
    'module-set': {
      name,
      module: implemented.map(({ module, common }) => ({
        ...common,
        feature: module.feature,
        deviation: module.deviation.map((each) => each.name),
      })),
      'import-only-module': imported.map(({ module, common }) => ({ ...common, revision: module.revision })),
    },
    schema: { name, 'module-set': name },
    datastore: datastores.map((each) => ({ name: identityOf(each), schema: name })),
    'content-id': moduleSetId,
  };
}

/** Adds the current datastores, sessions, counters and event stream to the static state, as `viewer` may see them. */
export function withLiveState(
  tree: Branch,
  device: Device,
  viewer: Author,
  sessions: readonly SessionReport[],
  statistics: Statistics,
  stream: object,
): Branch {
  const datastore = (name: DatastoreName): object => ({
    name,
    locks: locksOn(name, device, viewer),
    'tailf-netconf-monitoring:transaction-id': name === 'running' ? device.running.head.id : undefined,
  });
  const session = sessions.map(({ id, user, address, since, counters }) => ({
    'session-id': id,
    transport: 'netconf-ssh',
    username: user,
    'source-host': address,
    'login-time': since.toISOString(),
    ...Object.fromEntries(Object.entries(counters)),
  }));
  const state = {
    datastores: { datastore: device.datastores.names.map(datastore) },
    sessions: { session },
    statistics,
  };
  return mergeState(
    device.schema,
    tree,
    toJsonNode({
      'ietf-netconf-monitoring:netconf-state': state,
      'nc-notifications:netconf': { streams: { stream } },
    }),
  );
}

function locksOn(name: DatastoreName, device: Device, viewer: Author): object | undefined {
  const { locks } = device;
  const holder = locks.holderOf(name);
  if (holder) return { 'global-lock': lockInfo(holder) };
  const partial = name === 'running' ? locks.partial.all : [];
  return partial.length > 0 ? { 'partial-lock': partialLocksFor(viewer, partial, device) } : undefined;
}

function lockInfo({ author, since }: LockHolder): object {
  return { 'locked-by-session': author.sessionId ?? 0, 'locked-time': since.toISOString() };
}

/** The nodes that are hidden from the viewer are left out, and so are others' expressions, which may name them. */
function partialLocksFor(
  viewer: Author,
  locks: readonly PartialLock[],
  { access, running }: Device,
): object[] {
  const permissions = access?.of(viewer);
  const readsAll = permissions?.readsAllOf(running.tree) ?? true;
  return locks.map((lock) => {
    const nodes = [...lock.scope.values()].filter((path) => permissions?.mayRead(path) ?? true);
    const showsSelect = lock.author.user === viewer.user || (readsAll && nodes.length === lock.scope.size);
    return {
      'lock-id': lock.id,
      ...lockInfo(lock),
      select: showsSelect ? lock.select : [],
      'locked-node': nodes.map((path) => formatUnmaskedPath(path)),
    };
  });
}
