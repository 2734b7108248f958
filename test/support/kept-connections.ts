import { promisify } from 'node:util';
import { NetconfClient } from '../../src/netconf/client/client.js';
import { sshConnection } from './lab.js';

/** Returns a function that opens a session as a channel of one SSH connection to each port, for as long as that lasts. */
export function sessionsOnKeptConnections(t) {
  const connections = new Map();
  const openChannel = async (port) => {
    const connection = connections.get(port);
    return promisify(connection.subsys).call(connection, 'netconf');
  };
  return async (port) => {
    const channel = await openChannel(port).catch(async () => {
      connections.set(port, await sshConnection(t, port));
      return openChannel(port);
    });
    const client = await NetconfClient.open(channel, 120_000);
    const close = async () => {
      await client.rpc('<close-session/>').catch(() => undefined);
      channel.close();
    };
    return { client, close };
  };
}
