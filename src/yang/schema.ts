import type { Features } from './features.js';
import type { Identities } from './identities.js';
import type { ModuleSet } from './module-set.js';
import type { RootNode } from './nodes.js';

/** A compiled set of modules. It never changes, so any number of devices can share one. */
export interface Schema {
  readonly root: RootNode;
  readonly modules: ModuleSet;
  readonly features: Features;
  readonly identities: Identities;
}
