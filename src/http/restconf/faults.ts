import type { HttpBindings } from '@hono/node-server';
import { inSlices, type Work } from '../../common/work.js';
import type { RpcError } from '../../data/rpc-error.js';
import { withFaults } from '../../netconf/with-faults.js';
import { nextChunk } from '../streamed-body.js';
import { errorReply } from './reply/errors.js';
import type { RestconfReply, RestconfRequest } from './resource.js';

/**
 * Runs a request in the device's queue, under the injected faults that match it. The request's connection stands
 * in for a NETCONF session. Undefined if the connection has ended, so that there is nothing to send.
 */
export async function runWithFaults(
  { server, author, encoding }: RestconfRequest,
  { incoming, outgoing }: HttpBindings,
  rpc: string,
  run: () => Work<RestconfReply>,
): Promise<RestconfReply | undefined> {
  const { socket } = incoming;
  const ended = new AbortController();
  outgoing.once('close', () => ended.abort());
  const session = {
    user: author.user,
    ended: ended.signal,
    hasEnded: () => socket.destroyed,
    drop: () => void socket.destroy(),
  };
  const refuse = (error: RpcError): RestconfReply => errorReply(error, encoding);
  const answer = await withFaults(server.simulator, { session, rpc }, { run, refuse });
  if (!answer?.truncated) return answer?.reply;

  const { status, headers, body } = answer.reply;
  if (body === undefined || body instanceof ReadableStream) session.drop();
  else {
    const { text } = await inSlices(nextChunk(body[Symbol.iterator]()));
    outgoing.writeHead(status, headers).write(text.slice(0, text.length / 2));
    socket.destroySoon();
  }
  return undefined;
}
