import type { Work } from '../common/work.js';
import type { Author } from '../device/author.js';
import type { Device } from '../device/device.js';
import type { TransactionMode } from '../device/transaction-modes.js';
import type { XmlElement } from '../xml/element.js';
import { attribute, textElement } from '../xml/writer.js';
import { WITH_TRANSACTION_ID_NAMESPACE } from './namespaces.js';
import type { Parameters } from './parameters.js';
import { OK, type Reply } from './reply.js';
import type { NetconfServer } from './server.js';
import type { Session } from './session.js';

export interface Request {
  readonly element: XmlElement;
  readonly parameters: Parameters;
  readonly device: Device;
  readonly author: Author;
  readonly session: Session;
  readonly server: NetconfServer;
}

interface Signature {
  readonly name: string;
  /** When absent, that of NETCONF itself. */
  readonly namespace?: string;
  /** What the transaction mode must have for the operation to exist. */
  readonly needs?: keyof TransactionMode;
  readonly parameters: readonly string[] | 'from the modules';
}

/** One that can take long has `work` in place of `run`. Each refuses by throwing an `RpcError`. */
export type Operation = Signature &
  ({ run(request: Request): Reply } | { work(request: Request): Work<Reply> });

/**
 * The reply to a change: `ok`, or the transaction id if Tail-f's parameter asks for that. The parameter is
 * checked now, before the change, and the function that this gives is for afterwards.
 */
export function changeReply({ parameters, device }: Request): () => Reply {
  const wantsId = parameters.flag('with-transaction-id');
  return () =>
    wantsId
      ? [
          textElement(
            'transaction-id',
            device.running.head.id,
            attribute('xmlns', WITH_TRANSACTION_ID_NAMESPACE),
          ),
        ]
      : OK;
}
