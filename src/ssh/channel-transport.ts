import type { Socket } from 'node:net';
import type { ServerChannel, Session } from 'ssh2';
import type { UserError } from '../common/errors.js';
import type { Transport } from '../netconf/transport.js';
import { sessions } from './admission.js';
import { RequestQueue } from './request-queue.js';

/** The `netconf` subsystem of one SSH channel (RFC 6242). */
export class ChannelTransport implements Transport {
  readonly input: RequestQueue;
  readonly closed: Promise<UserError | undefined>;
  private readonly releaseQuota = sessions.take();
  private isOpen = true;
  private wake: (() => void) | undefined;

  constructor(
    private readonly channel: ServerChannel,
    session: Session,
    private readonly socket: Socket,
  ) {
    let onOverrun: (error: UserError) => void;
    this.input = new RequestQueue(channel, (error) => onOverrun(error));
    this.closed = new Promise((resolve) => {
      onOverrun = resolve;
      const onClose = (): void => {
        socket.off('close', onClose);
        this.shut();
        this.wake?.();
        resolve(undefined);
      };
      session.once('close', onClose);
      socket.once('close', onClose);
      channel.on('error', onClose);
    });
  }

  watchInput(listener: (bytes: Buffer) => void): void {
    this.input.watchers.push(listener);
  }

  async write(data: Buffer): Promise<void> {
    if (this.isOpen) await this.wait((done) => this.writeTogether(data, done));
    // ssh2 waits only for the SSH window, which a client can make huge, so wait for the socket as well.
    if (this.isOpen && this.socket.writableNeedDrain) {
      await this.wait((done) => this.socket.once('drain', done));
    }
  }

  close(status: 'ok' | 'error', explanation?: string): void {
    if (!this.isOpen) return;
    this.shut();
    const { channel } = this;
    if (explanation && channel.writableLength === 0) channel.stderr.write(`vts-sim: ${explanation}\n`);
    channel.exit(status === 'ok' ? 0 : 1);
    // `end` closes in good order. `close` drops unsent data, which is right only in the middle of a reply.
    if (channel.writableLength === 0) channel.end();
    else channel.close();
    this.wake?.();
  }

  drop(): void {
    this.shut();
    this.socket.destroy();
  }

  /** ssh2 writes each packet by itself, and a system call costs more than encrypting the packet. */
  private writeTogether(data: Buffer, done: () => void): void {
    this.socket.cork();
    this.channel.write(data, done);
    this.socket.uncork();
  }

  private shut(): void {
    this.isOpen = false;
    this.input.discard();
    this.releaseQuota();
  }

  private wait(start: (done: () => void) => void): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      start(() => resolve());
    });
  }
}
