import { once } from 'node:events';
import { request } from 'node:https';
import { text } from 'node:stream/consumers';
import ssh2 from 'ssh2';

const NAMESPACE = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"';
const END = ']]>]]>';
const HELLO = `<hello ${NAMESPACE}><capabilities><capability>urn:ietf:params:netconf:base:1.0</capability></capabilities></hello>`;

/** The reply to one operation, in a session of its own. */
export async function netconf(port, operation) {
  const connection = new ssh2.Client();
  try {
    connection.connect({
      host: '127.0.0.1',
      port,
      username: 'admin',
      password: 'admin',
      readyTimeout: 120_000,
    });
    await new Promise((resolve, reject) => {
      connection.on('ready', resolve).on('error', reject);
      connection.on('close', () => reject(new Error('the connection closed before the login')));
    });
    connection.setNoDelay(true);
    const channel = await new Promise((resolve, reject) =>
      connection.subsys('netconf', (error, opened) => (error ? reject(error) : resolve(opened))),
    );
    const rpcs = [operation, '<close-session/>'].map(
      (each) => `<rpc ${NAMESPACE} message-id="1">${each}</rpc>`,
    );
    channel.write([HELLO, ...rpcs, ''].join(END));
    return (await text(channel)).split(END)[1];
  } finally {
    connection.destroy();
  }
}

export async function https(url, method, ca, body) {
  const headers = url.includes('/api/')
    ? { accept: 'application/vnd.yang.data+json', 'content-type': 'application/vnd.yang.data+json' }
    : {};
  const sent = request(url, { method, ca, headers, auth: 'admin:admin' }).end(JSON.stringify(body));
  const [response] = await once(sent, 'response');
  return { status: response.statusCode, text: await text(response) };
}
