import type { Socket } from 'node:net';
import type { Connection } from 'ssh2';
import type { Transport } from '../netconf/transport.js';
import { Quota, sessions } from './admission.js';
import { ChannelTransport } from './channel-transport.js';

/** Opens the `netconf` subsystem on the channels of a connection, as far as the limits allow. */
export function serveChannels(
  connection: Connection,
  socket: Socket,
  { onSession, onRefusal }: { onSession: (transport: Transport) => void; onRefusal: (why: string) => void },
): void {
  const channels = new Quota('channels', 'channels on one connection');
  connection.on('session', (acceptSession, rejectSession) => {
    if (channels.refusal !== undefined) {
      onRefusal(channels.refusal);
      return rejectSession();
    }
    const session = acceptSession();
    const freeChannel = channels.take();
    session.on('subsystem', (accept, reject, { name }) => {
      // ssh2 passes no `reject` if the client wants no reply, and `accept` returns nothing if the channel
      // already has a subsystem.
      const channel = name === 'netconf' ? (accept() as ReturnType<typeof accept> | undefined) : undefined;
      if (!channel) return (reject as typeof reject | undefined)?.();
      // ssh2 never frees a channel that had no subsystem, so only one that had is given back to the quota.
      session.once('close', freeChannel);
      const { refusal } = sessions;
      const transport = new ChannelTransport(channel, session, socket);
      if (refusal === undefined) return onSession(transport);
      onRefusal(refusal);
      transport.close('error', refusal);
    });
  });
}
