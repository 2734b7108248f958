import type { Branch } from '../data/tree/instance.js';
import type { Schema } from '../yang/schema.js';
import type { Behaviour } from './behaviour/behaviour.js';
import type { TransactionMode, TransactionModeName } from './commit/transaction-modes.js';
import type { Replies } from './operations/replies.js';

/** What kind of device it is. Any number of devices can share one. */
export interface DeviceModel {
  readonly schema: Schema;
  readonly mode: TransactionMode;
  readonly modeName: TransactionModeName;
  readonly behaviour: Behaviour;
  /** Whether the device also adds its derived configuration to edits that come over NETCONF. */
  readonly autoConfig: boolean;
  /** Whether it has the datastores of NMDA (RFC 8342), dynamic subscriptions and YANG-Push. */
  readonly nmda: boolean;
  /** Whether it controls access as in RFC 8341. */
  readonly nacm: boolean;
  /** Whether data that breaks a constraint is taken from files and from a state with other modules. */
  readonly lenient: boolean;
  /** State data from the user's file. Each node is shown if its parent exists in running. */
  readonly operational: Branch;
  readonly replies: Replies;
  /** The names of its event streams, besides `NETCONF`. */
  readonly streams: readonly string[];
}
