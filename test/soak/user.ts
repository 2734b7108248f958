import { editConfig, getConfig, lock, rpc, unlock } from '../support/client.js';
import { basic } from '../support/http.js';
import { netconfOn, sshConnection } from '../support/lab.js';
import { ADMIN } from './access.js';
import { Lost, Refused, Violation } from './model.js';
import { inWest } from './tenant.js';

/** The error-app-tag of the run's own `error` faults. */
export const INJECTED = 'injected-by-soak';
const LOCK_ERROR_TAGS = ['in-use', 'lock-denied'];
const PARTIAL_LOCK = 'xmlns="urn:ietf:params:xml:ns:netconf:partial-lock:1.0"';
const RESTCONF_JSON = 'application/yang-data+json';

/** A `Refused` if the soak can explain the error, and otherwise a `Violation`. */
function refusal(tag, appTag, expectedTag, description) {
  if (appTag === INJECTED) return new Refused();
  const isExplained = tag !== undefined && [...LOCK_ERROR_TAGS, expectedTag].includes(tag);
  return isExplained ? new Refused(tag) : new Violation(description);
}

export const networksIn = (reply) =>
  reply.all('network').map((network) => ({ id: network.value('id'), name: network.value('name') }));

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
    readonly login = ADMIN,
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
      this.connection = await sshConnection(owner, this.served.port, this.login);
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

  async receive() {
    const message = await this.client.receive();
    if (message) return message;
    if (!this.served.isKilled) this.cutOff++;
    this.drop();
    throw new Lost();
  }

  /** `expectedTag` is an error-tag that the request may get, beside those of locks. */
  async rpc(operation, expectedTag?) {
    this.client.send(rpc(operation));
    const reply = await this.receive();
    if (reply.children.length > 0 && !reply.one('rpc-error')) return reply;
    const [tag, appTag] = [reply.value('error-tag'), reply.value('error-app-tag')];
    throw refusal(tag, appTag, expectedTag, `${operation} gave ${reply.xml}`);
  }

  /** It is `ADMIN` who asks, unless `headers` name another user. */
  async http(method, path, body?, { headers = {}, expectedTag = undefined } = {}) {
    const { code, text, json } = await this.served.http(method, path, body, headers).catch((error) => {
      // A fault may cut the connection, and the server may close an idle one just as it is used again.
      const isExplained = this.served.isKilled || error.code === 'ECONNRESET';
      this.drop();
      throw isExplained ? new Lost() : new Violation(`${method} ${path} failed: ${error.message}`);
    });
    if (code < 300) return json;
    const member = (name) => new RegExp(`"${name}":\\s*"(.*?)"`).exec(text)?.[1];
    const tag = code === 409 && text.includes('"in-use"') ? 'in-use' : member('error-tag');
    throw refusal(tag, member('error-app-tag'), expectedTag, `${method} ${path} gave ${code}: ${text}`);
  }

  restconf(method, url, body?, { type = RESTCONF_JSON, login = this.login, expectedTag = undefined } = {}) {
    const authorization = basic(`${login.username}:${login.password}`);
    const headers = { ...authorization, accept: RESTCONF_JSON, 'content-type': type };
    return this.http(method, url, body, { headers, expectedTag });
  }

  edit(datastore, tenant, change, expectedTag?) {
    return this.rpc(editConfig(datastore, inWest(tenant.xml(change))), expectedTag);
  }

  async networksOf(tenant, datastore = 'running') {
    return networksIn(await this.rpc(getConfig(datastore, `<filter>${inWest(tenant.xml())}</filter>`)));
  }

  async read(tenant, datastore?) {
    return tenant.contentOf(await this.networksOf(tenant, datastore));
  }

  async check(tenant) {
    tenant.expected.observe(await this.read(tenant));
  }

  async withLock(datastore, work) {
    await this.rpc(lock(datastore));
    await this.thenUnlock(work, unlock(datastore));
  }

  async withPartialLock(tenant, work) {
    const reply = await this.rpc(`<partial-lock ${PARTIAL_LOCK}>${tenant.xpathIn('select')}</partial-lock>`);
    const id = `<lock-id>${reply.value('lock-id')}</lock-id>`;
    await this.thenUnlock(work, `<partial-unlock ${PARTIAL_LOCK}>${id}</partial-unlock>`);
  }

  /** If anything fails, the session is dropped, and the server must clear up after it. */
  private async thenUnlock(work, operation) {
    try {
      await work();
      if (this.isConnected) await this.rpc(operation);
    } catch (error) {
      this.drop();
      throw error;
    }
  }
}
