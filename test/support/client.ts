import { EventEmitter, once } from 'node:events';
import { plain } from './schemas.js';
import { parseXml } from './xml.js';

export const NC = 'urn:ietf:params:xml:ns:netconf:base:1.0';
export const MONITORING = 'urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring';

export const hello = (...versions) =>
  `<hello xmlns="${NC}"><capabilities>${versions.map((v) => `<capability>urn:ietf:params:netconf:base:${v}</capability>`).join('')}</capabilities></hello>]]>]]>`;
export const rpc = (operation, id = 1) =>
  `<rpc xmlns="${NC}" xmlns:nc="${NC}" message-id="${id}">${operation}</rpc>`;
export const chunk = (data) =>
  Buffer.concat([Buffer.from(`\n#${Buffer.byteLength(data)}\n`), Buffer.from(data)]);
export const chunked = (text) => `${chunk(text)}\n##\n`;

export const lock = (target) => `<lock><target><${target}/></target></lock>`;
export const unlock = (target) => `<unlock><target><${target}/></target></unlock>`;
export const editConfig = (target, config, options = '') =>
  `<edit-config><target><${target}/></target>${options}<config>${config}</config></edit-config>`;
export const getConfig = (source, rest = '') =>
  `<get-config><source><${source}/></source>${rest}</get-config>`;
export const confirmedCommit = (rest = '') => `<commit><confirmed/>${rest}</commit>`;
/** As NSO asks for it. */
export const GET_TRANSACTION_ID = `<get><filter><netconf-state xmlns="${MONITORING}"><datastores><datastore><name>running</name><transaction-id xmlns="http://tail-f.com/yang/netconf-monitoring"/></datastore></datastores></netconf-state></filter></get>`;

/** A NETCONF client that shares no code with the product. `link` is a duplex stream to the server. */
export class Client extends EventEmitter {
  received = Buffer.alloc(0);
  isChunked = false;
  hasEnded = false;

  constructor(link) {
    super();
    this.link = link;
    link.on('data', (data) => {
      this.received = Buffer.concat([this.received, data]);
      this.emit('change');
    });
    this.ended = new Promise((resolve) => link.once('end', resolve).once('close', resolve)).then(() => {
      this.hasEnded = true;
      this.emit('change');
    });
  }

  /** With no version, the client's own hello is left to the test. */
  async start(version = '1.1') {
    this.serverHello = await this.receive();
    this.id = this.serverHello.value('session-id');
    if (version) this.write(hello(version));
    this.isChunked = version === '1.1';
    return this;
  }

  write(data) {
    this.link.write(data);
  }

  send(message) {
    this.write(this.isChunked ? chunked(message) : `${message}]]>]]>`);
  }

  /** The next message, or undefined once the server has closed. */
  async receive() {
    for (;;) {
      const message = this.isChunked ? this.takeChunked() : this.takeDelimited();
      if (message !== undefined) return parseXml(message);
      if (this.hasEnded) return undefined;
      await once(this, 'change');
    }
  }

  rpc(operation) {
    this.send(rpc(operation));
    return this.receive();
  }

  /** `ok`, or the error-tag. */
  async outcome(operation) {
    const reply = await this.rpc(operation);
    return reply.value('error-tag') ?? reply.children[0].name;
  }

  async ok(...operations) {
    for (const operation of operations) {
      const reply = await this.rpc(operation);
      if (!reply?.one('ok')) throw new Error(`${operation.slice(0, 200)} gave ${reply?.xml}`);
    }
  }

  /** The content of `<data>`, without default namespaces. */
  async data(operation) {
    const { xml } = await this.rpc(operation);
    return plain(/<data>(.*)<\/data>/s.exec(xml)?.[1] ?? xml);
  }

  config(source = 'running') {
    return this.data(getConfig(source));
  }

  async transactionId() {
    return (await this.rpc(GET_TRANSACTION_ID)).value('transaction-id');
  }

  takeDelimited() {
    const end = this.received.indexOf(']]>]]>');
    if (end < 0) return undefined;
    const message = this.received.toString('utf8', 0, end);
    this.received = this.received.subarray(end + 6);
    return message;
  }

  takeChunked() {
    const chunks = [];
    for (let offset = 0; ;) {
      const start = this.received.toString('latin1', offset, offset + 14);
      const [header, size] = /^\n#(#|[1-9]\d*)\n/.exec(start) ?? [];
      if (!header && start.length === 14) throw new Error(`bad chunk header ${JSON.stringify(start)}`);
      if (!header) return undefined;
      offset += header.length;
      if (size === '#') {
        this.received = this.received.subarray(offset);
        return Buffer.concat(chunks).toString();
      }
      chunks.push(this.received.subarray(offset, (offset += Number(size))));
    }
  }
}

export async function eventually(condition) {
  for (let attempt = 0; attempt < 3000; attempt++) {
    if (await condition()) return;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`never became true: ${condition}`);
}
