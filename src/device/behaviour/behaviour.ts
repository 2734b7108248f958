import type { Work } from '../../common/work.js';
import type { Edit } from '../../data/edit/edit.js';
import type { Dialect } from '../../data/encoding/dialect.js';
import type { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Branch } from '../../data/tree/instance.js';
import type { OperationSchema } from '../../yang/nodes.js';
import type { OperFlagChanges, OperFlags } from '../oper-flags.js';

/** The edits and oper flag changes that an event, or the device itself, is about to make. */
export interface PlannedChange {
  readonly edits?: readonly Edit[];
  readonly operFlags?: OperFlagChanges;
  /** What happened, in a few words. */
  readonly summary: string;
}

export interface DeviceState {
  readonly root: Cursor;
  readonly operFlags: OperFlags;
}

/** Running before and after a transaction. */
export interface Transition {
  readonly before: Cursor;
  readonly after: Cursor;
  readonly operFlags: OperFlags;
}

/** The vendor-specific behaviour of a device. The engine knows VTS only through this interface. */
export interface Behaviour {
  readonly dialect: Dialect;
  /**
   * Adds the configuration that the device writes by itself, such as allocated VNIs. With `cascades`, it also
   * removes the nodes that depend on deleted ones.
   */
  derive(transition: Transition, options: { readonly cascades: boolean }): Work<Branch>;
  /** Checks the vendor's rules that YANG does not state. The tree is already valid against the schema. */
  check(transition: Transition): Work<RpcError[]>;
  /** The oper flags that a change ends, such as those of a deleted node. This is asked for rollbacks too. */
  operFlagsAfter(transition: Transition): OperFlagChanges;
  /** What the device does right after a commit. It is a change of its own, and is stored together with that commit. */
  afterCommit(transition: Transition): Work<PlannedChange | undefined>;
  /** The device's own state data (`config false`), as edits of an empty tree. */
  state(state: DeviceState): readonly Edit[];
  /**
   * Runs an rpc or action on `target`, and returns its output as plain data. Undefined if it is not
   * implemented.
   */
  runOperation(
    operation: OperationSchema,
    target: Cursor,
    operFlags: OperFlags,
  ): { readonly output: object; readonly operFlags?: OperFlagChanges } | undefined;
  /** The oper flags in words, for `status`. */
  describe(state: DeviceState): string[];
}
