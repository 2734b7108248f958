import type { Work } from '../common/work.js';
import type { Branch } from '../data/tree/instance.js';
import type { Author } from '../device/author.js';
import type { TransactionMode } from '../device/commit/transaction-modes.js';
import type { Device } from '../device/device.js';
import type { SessionTracker } from '../simulator/sync/session-tracker.js';
import type { XmlElement } from '../xml/element.js';
import { attribute, textElement } from '../xml/writer.js';
import { WITH_TRANSACTION_ID_NAMESPACE } from './namespaces.js';
import type { DynamicSubscriptions } from './notifications/dynamic/registry.js';
import type { EventStreams } from './notifications/stream.js';
import type { Subscription } from './notifications/subscription.js';
import type { ParameterNames, Parameters } from './parameters.js';
import { OK, type Reply } from './reply.js';
import type { YangLibrary } from './yang-library.js';

/** What an operation may do with the session that it came in. */
export interface SessionControl {
  readonly id: number;
  readonly isSubscribed: boolean;
  subscribe(subscription: Subscription): void;
  /** Sends each of these when the one before has been written. */
  notify(notifications: AsyncIterable<Reply>): void;
  /** Runs `action` once the whole reply has been produced, and not if it is cut short or never sent. */
  atEndOfReply(action: (length: number) => void): void;
  closeAfterReply(): void;
}

/** What an operation may ask of the server. */
export interface ServerControl {
  readonly library: YangLibrary;
  readonly streams: EventStreams;
  readonly subscriptions: DynamicSubscriptions;

  /** The state data that the server keeps about itself. Its values name no node that is hidden from `viewer`. */
  state(viewer: Author): Branch;
  /** False if there is no such session. */
  killSession(id: number, killedBy: number): boolean;
}

export interface Request {
  readonly element: XmlElement;
  readonly parameters: Parameters;
  readonly device: Device;
  readonly author: Author;
  readonly session: SessionControl;
  readonly server: ServerControl;
  /** An operation tells it what the client reads, from `atEndOfReply`. */
  readonly tracker: Pick<SessionTracker, 'readConfig' | 'readParts' | 'readId'>;
}

interface Signature {
  readonly name: string;
  /** The default is the NETCONF base namespace. */
  readonly namespace?: string;
  /** What the device or its transaction mode must have for the operation to exist. */
  readonly needs?: keyof TransactionMode | 'nmda';
  readonly parameters: ParameterNames;
}

/**
 * A NETCONF operation. One that can take long has `work`, which can pause, instead of `run`. Both fail by
 * throwing an `RpcError`.
 */
export type Operation = Signature &
  ({ run(request: Request): Reply } | { work(request: Request): Work<Reply> });

/**
 * Prepares the reply to a change: `ok`, or the transaction id if Tail-f's `with-transaction-id` asks for it
 * and the user may read it. Call this before the change, so that a bad parameter is refused first, and call its
 * result afterwards.
 */
export function changeReply({ parameters, device, author, session, tracker }: Request): () => Reply {
  const wantsId = parameters.flag('with-transaction-id');
  return () => {
    if (!wantsId || device.access?.of(author)?.mayReadTransactionId() === false) return OK;
    const { id, number } = device.running.head;
    session.atEndOfReply(() => tracker.readId(number));
    return [textElement('transaction-id', id, attribute('xmlns', WITH_TRANSACTION_ID_NAMESPACE))];
  };
}
