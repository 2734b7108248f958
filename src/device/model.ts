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
  /** Whether the behaviour's own writes follow NETCONF's too. */
  readonly autoConfig: boolean;
  /** State data, to be shown wherever running has a place for it. */
  readonly operational: Branch;
  readonly replies: Replies;
}
