import type { DatastoreName } from './datastore.js';

/** The datastores of RFC 8342. Each name is also that of an identity in `ietf-datastores`. */
export type NmdaDatastoreName = DatastoreName | 'intended' | 'operational';

/** All datastores of a device with NMDA, given the ones that hold configuration of their own. */
export function nmdaDatastores(conventional: readonly DatastoreName[]): NmdaDatastoreName[] {
  return [...conventional, 'intended', 'operational'];
}

/** The identity of a datastore, in the form in which an identityref is stored. */
export function identityOf(name: NmdaDatastoreName): string {
  return `ietf-datastores:${name}`;
}
