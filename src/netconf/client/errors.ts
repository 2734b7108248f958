import { UserError } from '../../common/errors.js';

/** The device cannot be reached, has broken off, or speaks no NETCONF. */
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
