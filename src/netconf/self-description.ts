import { getOrCreate } from '../common/collections.js';
import type { Branch } from '../data/tree/instance.js';
import type { TransactionMode } from '../device/commit/transaction-modes.js';
import type { DeviceModel } from '../device/model.js';
import type { Schema } from '../yang/schema.js';
import { capabilitiesOf } from './capabilities.js';
import { staticState } from './monitoring.js';
import { type YangLibrary, yangLibraryOf } from './yang-library.js';

/** What a server says about itself that follows from its model alone. */
export interface SelfDescription {
  readonly library: YangLibrary;
  readonly capabilities: readonly string[];
  readonly state: Branch;
}

const described = new WeakMap<Schema, Map<TransactionMode, SelfDescription>>();

/** The devices of a fleet all get the same one. */
export function selfDescriptionOf({ schema, mode }: DeviceModel): SelfDescription {
  const byMode = getOrCreate(described, schema, () => new Map<TransactionMode, SelfDescription>());
  return getOrCreate(byMode, mode, () => {
    const library = yangLibraryOf(schema);
    const capabilities = capabilitiesOf(library, mode);
    let state: Branch | undefined;
    return {
      library,
      capabilities,
      get state() {
        return (state ??= staticState(schema, library, capabilities));
      },
    };
  });
}
