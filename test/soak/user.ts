import { editConfig, getConfig, lock, unlock } from '../support/client.js';
import { netconfOn, sshConnection } from '../support/lab.js';
import { Lost, Refused, Violation } from './model.js';
import { inWest } from './tenant.js';

/** The error-app-tag of the run's own `error` faults. */
export const INJECTED = 'injected-by-soak';
const LOCK_ERROR_TAGS = ['in-use', 'lock-denied'];

/** One client of the server: an SSH connection with a NETCONF session, and HTTPS requests beside it. */
export class User {
  /** Sessions that the server ended although it was not killed. */
  cutOff = 0;
  private served;
  private connection;
  private client;

  constructor(
    t,
    private server,
  ) {
    t.teardown(() => this.drop());
  }

  get isConnected() {
    return this.client !== undefined;
  }

  async connect() {
    this.drop();
    this.served = await this.server.process;
    try {
      const owner = { teardown: () => undefined };
      this.connection = await sshConnection(owner, this.served.port);
      this.client = await netconfOn(this.connection);
      // A write to a broken channel shows as a missing reply.
      this.client.link.on('error', () => undefined);
    } catch (error) {
      throw this.served.isKilled ? new Lost() : new Violation(`a login failed: ${error.message}`);
    }
  }

  /** As a client that crashes would. */
  drop() {
    this.connection?.destroy();
    this.connection = this.client = undefined;
  }

  async rpc(operation) {
    const reply = await this.client.rpc(operation);
    if (!reply) {
      if (!this.served.isKilled) this.cutOff++;
      this.drop();
      throw new Lost();
    }
    if (reply.one('ok') ?? reply.one('data')) return reply;
    if (LOCK_ERROR_TAGS.includes(reply.value('error-tag')) || reply.value('error-app-tag') === INJECTED) {
      throw new Refused();
    }
    throw new Violation(`${operation} gave ${reply.xml}`);
  }

  async http(method, path, body?) {
    const { code, text, json } = await this.served.http(method, path, body).catch((error) => {
      // The server may close an idle connection just as it is used again.
      const isExplained = this.served.isKilled || error.code === 'ECONNRESET';
      this.drop();
      throw isExplained ? new Lost() : new Violation(`${method} ${path} failed: ${error.message}`);
    });
    if (code < 300) return json;
    if (code === 409 && text.includes('"in-use"')) throw new Refused();
    throw new Violation(`${method} ${path} gave ${code}: ${text}`);
  }

  edit(datastore, tenant, change) {
    return this.rpc(editConfig(datastore, inWest(tenant.xml(change))));
  }

  async networksOf(tenant, datastore = 'running') {
    const reply = await this.rpc(getConfig(datastore, `<filter>${inWest(tenant.xml())}</filter>`));
    return reply.all('network').map((network) => ({ id: network.value('id'), name: network.value('name') }));
  }

  async read(tenant, datastore?) {
    return tenant.contentOf(await this.networksOf(tenant, datastore));
  }

  async check(tenant) {
    tenant.expected.observe(await this.read(tenant));
  }

  /** If anything fails, the session is dropped, and the server must clear up after it. */
  async withLock(datastore, work) {
    await this.rpc(lock(datastore));
    try {
      await work();
      if (this.isConnected) await this.rpc(unlock(datastore));
    } catch (error) {
      this.drop();
      throw error;
    }
  }
}
