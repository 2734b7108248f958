import { UserError } from '../../common/errors.js';

/** The device cannot be reached, has closed the connection, or does not speak NETCONF. */
export class ConnectionError extends UserError {}

/** The first `<rpc-error>` of a reply that is more than a warning. */
export class RemoteError extends UserError {
  constructor(
    readonly tag: string,
    readonly reason: string,
  ) {
    super(`${tag}: ${reason}`);
  }
}
