import { connect, type Socket } from 'node:net';
import { causeOf } from '../common/errors.js';
import { formatEndpoint, type HostAndPort } from '../common/network.js';
import { Timer } from '../common/timer.js';
import type { CallQueue } from './call-queue.js';
import type { SshServer } from './server.js';

const CONNECT_MILLISECONDS = 10_000;
const FIRST_WAIT_MILLISECONDS = 1000;
const LONGEST_WAIT_MILLISECONDS = 60_000;

/**
 * The wait before the next call, after that many have failed in a row. It is random within its upper half, so
 * that devices which lost their client together do not return together.
 */
export function backOff(failures: number, random: number = Math.random()): number {
  return (Math.min(FIRST_WAIT_MILLISECONDS * 2 ** failures, LONGEST_WAIT_MILLISECONDS) * (1 + random)) / 2;
}

/**
 * Keeps one connection open from a device to its client (RFC 8071 section 4.1). The device opens it, and is the SSH
 * server on it all the same. ssh2 sends the keep-alives of step S7.
 */
export class CallHome {
  readonly address: string;
  /** `calling` lasts until the client has logged in. */
  state: 'waiting' | 'calling' | 'connected' = 'waiting';
  /** Why the last call failed, unless a client has logged in since. */
  error: string | null = null;
  private failures = 0;
  private isStopped = false;
  private socket: Socket | undefined;
  private readonly timer = new Timer();

  constructor(
    private readonly client: HostAndPort,
    private readonly ssh: SshServer,
    private readonly queue: CallQueue,
  ) {
    this.address = formatEndpoint(client.host, client.port);
  }

  /** The ed25519 key by which the client knows the device, as in a `known_hosts` file. */
  get hostKey(): string {
    return this.ssh.publicKey;
  }

  start(): void {
    void this.callUntilItEnds();
  }

  stop(): void {
    this.isStopped = true;
    this.timer.clear();
    this.socket?.destroy();
  }

  private async callUntilItEnds(): Promise<void> {
    const endTurn = await this.queue.turnFor(this.address);
    if (this.isStopped) return endTurn();
    const error =
      this.ssh.whyUnreachable() ??
      (await this.call(() => {
        this.state = 'connected';
        this.error = null;
        endTurn();
      }));
    endTurn(error);
    this.callAgain(error);
  }

  /** Resolves once the connection has closed: to the reason, if nobody logged in on it. */
  private call(onLogin: () => void): Promise<string | undefined> {
    this.state = 'calling';
    const socket = (this.socket = connect({ ...this.client, noDelay: true }));
    let error: string | undefined;
    this.timer.set(CONNECT_MILLISECONDS, () => socket.destroy(new Error('no answer')));
    socket.on('error', (cause) => (error ??= causeOf(cause)));
    socket.once('connect', () => {
      this.timer.clear();
      // If nothing listens on a local port, the system may pick that one to call from, and the socket reaches itself.
      const isItself = socket.localPort === socket.remotePort && socket.localAddress === socket.remoteAddress;
      if (isItself) socket.resetAndDestroy();
      else error = this.ssh.serveCall(socket, onLogin);
    });
    return new Promise((resolve) => {
      socket.once('close', () =>
        resolve(this.state === 'connected' ? undefined : (error ?? 'the connection closed before a login')),
      );
    });
  }

  private callAgain(error: string | undefined): void {
    this.socket = undefined;
    this.state = 'waiting';
    this.error = error ?? null;
    this.failures = error === undefined ? 0 : this.failures + 1;
    if (!this.isStopped) this.timer.set(backOff(this.failures), () => this.start());
  }
}
