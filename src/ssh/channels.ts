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
      // Each is undefined where no reply is due, or the channel has a subsystem already.
      const channel = name === 'netconf' ? (accept() as ReturnType<typeof accept> | undefined) : undefined;
      if (!channel) return (reject as typeof reject | undefined)?.();
      // ssh2 never lets go of a channel that had no subsystem, so such a one keeps its place.
      session.once('close', freeChannel);
      const { refusal } = sessions;
      const transport = new ChannelTransport(channel, session, socket);
      if (refusal === undefined) return onSession(transport);
      onRefusal(refusal);
      transport.close(refusal);
    });
  });
}
