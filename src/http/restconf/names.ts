/** A module as the two encodings name it. */
export interface ModuleName {
  readonly name: string;
  readonly namespace: string;
}

/** The name of a data node, or of a wrapper such as `ietf-restconf:data`. */
export interface QualifiedName {
  readonly module: ModuleName;
  readonly name: string;
}

const standard = (name: string): ModuleName => ({ name, namespace: `urn:ietf:params:xml:ns:yang:${name}` });

export const RESTCONF = standard('ietf-restconf');
export const YANG_PATCH = standard('ietf-yang-patch');

/** The wrapper of a whole datastore. */
export const DATA: QualifiedName = { module: RESTCONF, name: 'data' };
