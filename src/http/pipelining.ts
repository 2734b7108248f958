import type { RequestListener } from 'node:http';
import type { Socket } from 'node:net';
import { limits, pastLimit } from '../common/limits.js';

/**
 * Handles the requests of a connection one after the other. Node would start all that are pipelined at once,
 * and hold the beginning of each reply for a client that may never read it.
 */
export function oneAtATime(handle: RequestListener): RequestListener {
  const waiting = new WeakMap<Socket, number>();
  return (request, response) => {
    if (response.socket) return handle(request, response);
    const { socket } = request;
    const count = (change: number): unknown => waiting.set(socket, (waiting.get(socket) ?? 0) + change);
    if ((waiting.get(socket) ?? 0) >= limits['queued-requests']) {
      // Node stops reading from a connection that has such replies waiting.
      response.writeHead(429, { connection: 'close', 'content-type': 'text/plain' });
      response.end(`${pastLimit('queued-requests', 'more than %s requests wait on this connection')}\n`);
      return;
    }
    count(1);
    response.once('socket', () => {
      count(-1);
      // Node is still in the middle of handing the socket over.
      process.nextTick(handle, request, response);
    });
  };
}
