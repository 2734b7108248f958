import { atOnce } from '../common/work.js';
import { applyEdits, buildTree } from '../data/edit/apply-edit.js';
import { editsFrom } from '../data/encoding/read-json.js';
import type { Branch } from '../data/tree/instance.js';
import type { DatastoreName } from '../device/datastores/datastore.js';
import type { Device } from '../device/device.js';
import type { Schema } from '../yang/schema.js';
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

/** The part of `/netconf-state` that never changes, and `/modules-state`. */
export function staticState(schema: Schema, library: YangLibrary, capabilities: readonly string[]): Branch {
  const schemas = library.units.map(({ name, revision = '', module }) => ({
    identifier: name,
    version: revision,
    format: 'yang',
    namespace: module.namespace,
    location: ['NETCONF'],
  }));
  const state = {
    'ietf-netconf-monitoring:netconf-state': {
      capabilities: { capability: capabilities },
      schemas: { schema: schemas },
    },

    'ietf-yang-library:modules-state': { 'module-set-id': library.moduleSetId, module: library.modules },
  };
  return atOnce(buildTree(editsFrom(state, schema, { state: 'keep' }))).tree;
}

/** Adds the current datastores, sessions, counters and event stream to the static state. */
export function withLiveState(
  tree: Branch,
  device: Device,
  sessions: readonly SessionReport[],
  statistics: Statistics,
  stream: object,
): Branch {
  const datastore = (name: DatastoreName): object => {
    const holder = device.locks.holderOf(name);
    const lock = holder && {
      'locked-by-session': holder.author.sessionId ?? 0,
      'locked-time': holder.since.toISOString(),
    };
    return {
      name,
      locks: lock && { 'global-lock': lock },
      'tailf-netconf-monitoring:transaction-id': name === 'running' ? device.running.head.id : undefined,
    };
  };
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
  const edits = editsFrom(
    { 'ietf-netconf-monitoring:netconf-state': state, 'nc-notifications:netconf': { streams: { stream } } },
    device.schema,
    {
      state: 'keep',
    },
  );
  return atOnce(applyEdits(tree, edits, 'merge')).tree;
}
