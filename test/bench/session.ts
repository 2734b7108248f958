import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import ssh2 from 'ssh2';
import { hello, rpc } from '../support/client.js';

const ALGORITHMS = { kex: ['curve25519-sha256'], cipher: ['aes128-gcm@openssh.com'] };
const LONGEST_HEADER = '\n#4294967295\n'.length;

/** A request that is framed already, so that no clock runs while it is built. */
export function request(operation) {
  const message = rpc(operation);
  return Buffer.from(`\n#${Buffer.byteLength(message)}\n${message}\n##\n`);
}

/**
 * A NETCONF session that adds as little as it can to a round trip. The tests' client parses each reply and copies
 * its buffer for each packet; this one only finds where a reply ends.
 */
export class Session {
  private pieces = [];
  private partialHeader = Buffer.alloc(0);
  private remaining = 0;
  private waiter;
  private failure;

  private constructor(private channel) {}

  static async open(t, { port, username, privateKey, pauseAfterHello = 0 }) {
    const connection = new ssh2.Client();
    t.teardown(() => connection.destroy());
    const login = { username, privateKey, algorithms: ALGORITHMS, readyTimeout: 300_000 };
    await once(connection.connect({ host: '127.0.0.1', port, ...login }).setNoDelay(true), 'ready');
    const channel = await new Promise((resolve, reject) => {
      connection.on('error', reject);
      connection.subsys('netconf', (error, opened) => (error ? reject(error) : resolve(opened)));
    });
    const session = new Session(channel);
    await session.greet();
    if (pauseAfterHello > 0) await sleep(pauseAfterHello);
    return session;
  }

  /** Sends each request once the one before is answered. Gives the replies, and the time that all took. */
  async exchange(...requests) {
    const replies = [];
    const start = performance.now();
    for (const each of requests) {
      this.channel.write(each);
      replies.push(await this.next());
    }
    return { ms: performance.now() - start, replies: replies.map((pieces) => Buffer.concat(pieces)) };
  }

  private next() {
    return new Promise((resolve, reject) => {
      if (this.failure) reject(this.failure);
      else this.waiter = { resolve, reject };
    });
  }

  private fail(message) {
    this.waiter?.reject((this.failure ??= new Error(message)));
  }

  private async greet() {
    let greeting = '';
    const read = (data) => (greeting += data).includes(']]>]]>') && this.waiter.resolve();
    this.channel.on('data', read).on('close', () => this.fail('the server closed the session'));
    await this.next();
    this.channel.off('data', read).on('data', (data) => this.readChunks(data));
    this.channel.write(hello('1.1'));
  }

  private readChunks(input) {
    const data = this.partialHeader.length > 0 ? Buffer.concat([this.partialHeader, input]) : input;
    let at = 0;
    while (at < data.length) {
      if (this.remaining > 0) {
        const piece = data.subarray(at, at + this.remaining);
        this.pieces.push(piece);
        this.remaining -= piece.length;
        at += piece.length;
        continue;
      }
      const start = data.toString('latin1', at, at + LONGEST_HEADER + 1);
      const [header, size] = /^\n?\n#(#|\d+)\n/.exec(start) ?? [];
      if (!header && start.length > LONGEST_HEADER) this.fail(`bad chunk header ${JSON.stringify(start)}`);
      if (!header) break;
      at += header.length;
      if (size === '#') this.waiter.resolve(this.pieces.splice(0));
      else this.remaining = Number(size);
    }
    this.partialHeader = data.subarray(at);
  }
}
