import { createServer, type Server, type Socket } from 'node:net';
import ssh2, { type Connection } from 'ssh2';
import type { LoginThrottle } from '../auth/login-throttle.js';
import type { Users } from '../auth/users.js';
import { causeOf, required } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { listen, peerAddress, watchAccepts } from '../common/network.js';
import type { NetconfServer } from '../netconf/server.js';
import { admit, pauseWhileClientIsNotReading } from './admission.js';
import { ALGORITHMS } from './algorithms.js';
import { authenticate } from './authentication.js';
import { serveChannels } from './channels.js';
import { type HostKey, isEd25519 } from './host-keys.js';
import { allowMessagesWhileRekeying } from './rekey.js';

const SOFTWARE = 'vts-sim';
const PORT_IS_CLOSED = 'the device is down';
const KEEP_ALIVE_MILLISECONDS = 60_000;

interface Peer {
  readonly socket: Socket;
  /** Called once the client has logged in. */
  readonly endLogin: () => void;
}

/** Serves the `netconf` subsystem. ssh2 refuses whatever has no listener here: shells, commands, forwarding. */
export class SshServer {
  /** We own the listener, to time logins out, to shut down, and to turn Nagle's algorithm off. */
  private readonly listener: Server;
  /** Made for the first connection, since most devices of a fleet are idle. */
  private ssh: ssh2.Server | undefined;
  private endpoint: readonly [address: string, port: number, option: string] | undefined;
  private readonly peers = new Map<string, Peer>();

  constructor(
    private readonly netconf: NetconfServer,
    private hostKeys: readonly HostKey[],
    private readonly users: Users,
    private readonly throttle: LoginThrottle,
    private readonly log: Log,
  ) {
    const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS };
    this.listener = createServer(options, (socket) => {
      if (netconf.simulator.faults.trigger('refuse-connections')) {
        this.recordKeyExchange(peerAddress(socket.remoteAddress), 'no-reply');
        return void socket.on('error', () => undefined).resetAndDestroy();
      }
      const admitted = admit(socket);
      if (typeof admitted === 'string') {
        return log.warn({ address: peerAddress(socket.remoteAddress) }, admitted);
      }
      this.track(socket, admitted);
      (this.ssh ??= this.createSsh(this.hostKeys, SOFTWARE)).injectSocket(socket);
    });
    watchAccepts(this.listener, log);
  }

  /** `option` names the setting that chooses the port, for the error message if the port is taken. */
  async listen(address: string, port: number, option: string): Promise<number> {
    const bound = await listen(this.listener, address, port, option);
    this.endpoint = [address, bound, option];
    return bound;
  }

  /** The ed25519 key, as in a `known_hosts` file. */
  get publicKey(): string {
    const { key } = required(this.hostKeys.find(isEd25519), 'an ed25519 host key');
    return `${key.type} ${key.getPublicSSH().toString('base64')}`;
  }

  /** What keeps the device from calling home now, if anything. It counts as a hit of the fault that does. */
  whyUnreachable(): string | undefined {
    if (!this.listener.listening) return PORT_IS_CLOSED;
    return (
      this.netconf.simulator.faults.trigger('refuse-connections') && 'the fault refuse-connections is on'
    );
  }

  /**
   * Serves a connection that the device has opened to call home, or closes it and returns the reason. It offers no
   * RSA key, which a fleet shares, and names the device in the comment of its version (RFC 4253 section 4.2).
   */
  serveCall(socket: Socket, onLogin: () => void): string | undefined {
    if (!this.listener.listening) {
      socket.destroy();
      return PORT_IS_CLOSED;
    }
    const admitted = admit(socket);
    if (typeof admitted === 'string') return admitted;
    this.track(socket, () => {
      admitted();
      onLogin();
    });
    const version = `${SOFTWARE} ${this.netconf.device.name}`;
    this.createSsh(this.hostKeys.filter(isEd25519), version).injectSocket(socket);
    return undefined;
  }

  useHostKeys(hostKeys: readonly HostKey[]): void {
    this.hostKeys = hostKeys;
    this.ssh = undefined;
  }

  dropConnections(): void {
    for (const { socket } of this.peers.values()) socket.destroy();
  }

  /** Closes the port, and opens it again after the outage unless the server has been stopped meanwhile. */
  async closeWhile(outage: Promise<void>): Promise<void> {
    await Promise.all([this.close(), outage]);
    if (this.endpoint) await this.listen(...this.endpoint);
  }

  async stop(): Promise<void> {
    this.endpoint = undefined;
    await this.close();
  }

  private async close(): Promise<void> {
    const closed = new Promise((resolve) => this.listener.close(resolve));
    this.dropConnections();
    await closed;
  }

  private createSsh(hostKeys: readonly HostKey[], ident: string): ssh2.Server {
    const config = { hostKeys: hostKeys.map(({ key }) => ({ key })), algorithms: ALGORITHMS, ident };
    return new ssh2.Server(config, (connection, { ip, port }) => {
      // A client that only fetches a host key drops the connection halfway, so this is logged at debug level
      // only.
      connection.on('error', (error) =>
        this.log.debug({ address: ip, cause: causeOf(error) }, 'SSH connection failed'),
      );
      const peer = this.peers.get(`${ip} ${port}`);
      if (peer) this.serve(connection, peer);
      else connection.end();
    });
  }

  private recordKeyExchange(address: string, outcome: string): void {
    this.netconf.rpcLog.record({
      address,
      session: null,
      operation: 'key-exchange',
      subjects: [],
      outcome,
    });
  }

  private track(socket: Socket, endLogin: () => void): void {
    const name = `${socket.remoteAddress} ${socket.remotePort}`;
    this.peers.set(name, { socket, endLogin });
    // Each session of a connection listens to its socket.
    socket.setMaxListeners(0);
    // Once either side has ended the connection, no session of it can go on and none may keep its locks.
    socket.once('finish', () => socket.destroy());
    socket.once('end', () => socket.destroy());
    socket.once('close', () => {
      if (this.peers.get(name)?.socket === socket) this.peers.delete(name);
    });
  }

  private serve(connection: Connection, { socket, endLogin }: Peer): void {
    const address = peerAddress(socket.remoteAddress);
    pauseWhileClientIsNotReading(socket);
    allowMessagesWhileRekeying(connection);
    let loggedIn: string | undefined;
    authenticate(connection, this.users, {
      checkPassword: async (user, isRight) => {
        const result = await this.throttle.checkPassword(this.users.throttleKey(address, user), isRight);
        // The name is not logged: people type their password there.
        if (result !== 'right') this.log.warn({ address }, 'wrong user or password');
        return result === 'right';
      },
      refuses: (user) => this.netconf.simulator.faults.trigger('refuse-login', { user }) !== undefined,
      onLogin: (user) => (loggedIn ??= user),
    });
    const onCloseWithoutLogin = (): void => this.recordKeyExchange(address, 'ok');
    socket.once('close', onCloseWithoutLogin);
    connection.on('ready', () => {
      endLogin();
      socket.off('close', onCloseWithoutLogin);
    });
    serveChannels(connection, socket, {
      onSession: (transport) => this.netconf.accept(transport, required(loggedIn, 'the user'), address),
      onRefusal: (why) => this.log.warn({ address }, why),
    });
  }
}
