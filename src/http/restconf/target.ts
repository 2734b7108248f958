import type { Cursor } from '../../data/tree/cursor.js';
import type { DatastoreName } from '../../device/datastores/datastore.js';
import type { NmdaDatastoreName } from '../../device/datastores/nmda.js';
import type { InstancePath } from '../../yang/instance-path.js';
import { isKeyLeaf, isSequence } from '../../yang/nodes.js';
import type { RestconfRequest } from './resource.js';

/** `data` is the combined view of RFC 8040, and the others are the datastores of RFC 8527. */
export type Store = 'data' | NmdaDatastoreName;

/** A datastore resource, or a data resource in one. */
export interface Target {
  readonly store: Store;
  /** Empty for the datastore itself. */
  readonly path: InstancePath;
}

/** One that a client may change. */
export interface WritableTarget extends Target {
  readonly store: 'data' | DatastoreName;
}

export function datastoreOf({ store }: WritableTarget): DatastoreName {
  return store === 'data' ? 'running' : store;
}

/** The configuration that an edit applies to, as the user sees it. */
export function configurationOf({ device, author }: RestconfRequest, target: WritableTarget): Cursor {
  return device.readerFor(author).configuration(datastoreOf(target));
}

/** Whether the ETag, which follows running, says anything about the store. */
export function followsRunning({ store }: Target): boolean {
  return store === 'data' || store === 'running' || store === 'intended';
}

/** Whether a path names a list or leaf-list, and not one of its entries. */
export function isWholeList(path: InstancePath): boolean {
  const last = path.at(-1);
  return last !== undefined && isSequence(last.schema) && last.keys.length === 0;
}

/** State data cannot be written, and a key only with its entry. */
export function isEditable(path: InstancePath): boolean {
  const node = path.at(-1)?.schema;
  return !node || (node.config && !isKeyLeaf(node));
}
