import type { StatusCode } from 'hono/utils/http-status';
import type { Work } from '../../common/work.js';
import type { Author } from '../../device/author.js';
import type { Device } from '../../device/device.js';
import type { NetconfServer } from '../../netconf/server.js';
import type { Encoding } from '../rest/media.js';
import type { BodyNode } from './body/body-node.js';

export interface RestconfRequest {
  readonly server: NetconfServer;
  readonly device: Device;
  readonly author: Author;
  /** The URL that RFC 8040 writes as `{+restconf}`, with the host that the client has named. */
  readonly root: string;
  readonly query: ReadonlyMap<string, string>;
  header(name: string): string | undefined;
  /** Undefined if the request has none. */
  readonly body: BodyNode | undefined;
  /** That of the reply. */
  readonly encoding: Encoding;
}

export interface RestconfReply {
  readonly status: StatusCode;
  readonly headers?: Readonly<Record<string, string>>;
  /** A text in small pieces, or an event stream. */
  readonly body?: Iterable<string> | ReadableStream<Buffer>;
}

/** One method of a resource. */
export interface Method {
  /** The NETCONF operation that it stands for (RFC 8040 section 4), by which faults and NACM pick it. */
  rpc(query: ReadonlyMap<string, string>): string;
  /** That of `rpc`, if it is an rpc of the device's modules. */
  readonly namespace?: string;
  /** The query parameters that it takes. */
  readonly parameters?: readonly string[];
  /** The media types of its request's body. Without any, it takes no body. */
  readonly consumes?: readonly string[];
  /** The media types of its reply, if that is not YANG data. */
  readonly produces?: readonly string[];
  /** It runs in the device's queue. */
  run(request: RestconfRequest): Work<RestconfReply>;
}

/** What a URL names. HEAD and OPTIONS follow from its methods. */
export type Resource = Readonly<Partial<Record<'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE', Method>>>;
