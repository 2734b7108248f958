import type { Work } from '../../common/work.js';
import type { Edit } from '../../data/edit/edit.js';
import type { Dialect } from '../../data/encoding/dialect.js';
import type { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Branch } from '../../data/tree/instance.js';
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

export interface CheckOptions {
  /** The configuration is a file to start with, which an earlier version with fewer rules may have accepted. */
  readonly isFile?: boolean;
}

/** Running before and after a transaction. */
export interface Transition {
  readonly before: Cursor;
  readonly after: Cursor;
  readonly operFlags: OperFlags;
}

/** What a transaction would do to the devices that this device manages in turn, for a dry run. */
export interface Preview {
  /** The lines of a diff in braces. */
  readonly braces: readonly string[];
  /** The same as the content of an `<edit-config>`. */
  readonly xml: string;
  /** The commands that each of them would be sent. */
  readonly native: readonly { readonly name: string; readonly data: string }[];
}

/** A read-only tree with modules of its own, which is not part of any datastore. */
export interface MountedTree {
  readonly root: Cursor;
  /** Why it cannot be written to. */
  readonly readOnlyReason: string;
}

export interface OperationResult {
  /** As plain data. */
  readonly output: object;
  /** What the device changes by itself in response. */
  readonly change?: PlannedChange;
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
  check(transition: Transition, options?: CheckOptions): Work<RpcError[]>;
  /** The oper flags as a change leaves them. This is asked for rollbacks too, so it refuses nothing. */
  operFlagsAfter(transition: Transition): Work<OperFlags>;
  preview(transition: Transition): Work<Preview>;
  /** The tree that a URL leads into, if that is outside the datastore. `segments` are from the root down. */
  mountedAt(state: DeviceState, segments: readonly string[]): Work<MountedTree | undefined>;
  /** What the device does right after a commit. It is a change of its own, and is stored together with that commit. */
  afterCommit(transition: Transition): Work<PlannedChange | undefined>;
  /** The device's own state data (`config false`), as edits of an empty tree. */
  state(state: DeviceState): readonly Edit[];
  /** Runs an rpc or action. The parent of `input` is the node that it is called on. Undefined if it is not implemented. */
  runOperation(input: Cursor, state: DeviceState): Work<OperationResult | undefined>;
  /** The oper flags in words, for `status`. */
  describe(state: DeviceState): string[];
}
