import type { Author } from '../device/author.js';
import type { Device } from '../device/device.js';
import type { Parameters } from './parameters.js';
import type { Reply } from './reply.js';
import type { NetconfServer } from './server.js';
import type { Session } from './session.js';

export interface Request {
  readonly parameters: Parameters;
  readonly device: Device;
  readonly author: Author;
  readonly session: Session;
  readonly server: NetconfServer;
}

export interface Operation {
  readonly name: string;
  /** When absent, that of NETCONF itself. */
  readonly namespace?: string;
  readonly parameters: readonly string[];
  /** Refuses by throwing an `RpcError`. */
  run(request: Request): Reply;
}
