import type { Work } from '../../common/work.js';
import type { Edit } from '../../data/edit/edit.js';
import type { Dialect } from '../../data/encoding/dialect.js';
import type { RpcError } from '../../data/rpc-error.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Branch } from '../../data/tree/instance.js';
import type { OperationSchema } from '../../yang/nodes.js';

/** What is true of the simulated world besides its configuration, such as a link being down. It is stored. */
export type OperFlags = ReadonlySet<string>;

/** Facts to make true or false. */
export type OperFlagChanges = Readonly<Record<string, boolean>>;

/** Something that the device or another writer does. */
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

/** Running as a transaction found it, and as it leaves it. */
export interface Transition {
  readonly before: Cursor;
  readonly after: Cursor;
  readonly operFlags: OperFlags;
}

/** All that the engine knows of the product which it imitates. */
export interface Behaviour {
  readonly dialect: Dialect;
  /** Adds what the product writes by itself. With `cascades`, it also removes what hangs on deleted nodes. */
  derive(transition: Transition, options: { readonly cascades: boolean }): Work<Branch>;
  /** The product's rules beyond the schema. The tree satisfies the schema. */
  check(transition: Transition): Work<RpcError[]>;
  /** What the product does once a transaction is committed, as a change of its own. */
  follow(transition: Transition): Work<PlannedChange | undefined>;
  /** State data. */
  state(state: DeviceState): readonly Edit[];
  /** Runs an rpc or action on `target`, if it knows it, and gives its output as plain data. */
  act(
    operation: OperationSchema,
    target: Cursor,
    operFlags: OperFlags,
  ): { readonly output: object; readonly operFlags?: OperFlagChanges } | undefined;
  /** The facts in words, for `status`. */
  describe(state: DeviceState): string[];
}
