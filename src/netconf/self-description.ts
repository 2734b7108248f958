import { getOrCreate } from '../common/collections.js';
import type { Branch } from '../data/tree/instance.js';
import type { TransactionMode } from '../device/commit/transaction-modes.js';
import type { DeviceModel } from '../device/model.js';
import type { Schema } from '../yang/schema.js';
import { capabilitiesOf } from './capabilities.js';
import { staticState } from './monitoring.js';
import { type YangLibrary, yangLibraryOf } from './yang-library.js';

/** The capabilities, YANG library and static monitoring data of a server. They depend only on its device model. */
export interface SelfDescription {
  readonly library: YangLibrary;
  readonly capabilities: readonly string[];
  readonly state: Branch;
}

const described = new WeakMap<Schema, Map<TransactionMode, SelfDescription>>();

/** Cached, so that devices with the same schema and transaction mode share one. */
export function selfDescriptionOf(model: DeviceModel): SelfDescription {
  const { schema, mode } = model;
  const byMode = getOrCreate(described, schema, () => new Map<TransactionMode, SelfDescription>());
  return getOrCreate(byMode, mode, () => {
    const library = yangLibraryOf(schema);
    const capabilities = capabilitiesOf(library, mode);
    let state: Branch | undefined;
    return {
      library,
      capabilities,
      get state() {
        return (state ??= staticState(model, library, capabilities));
      },
    };
  });
}
