import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import ssh2 from 'ssh2';
import { hello, reply } from './traces.js';

const END = ']]>]]>';

/** A NETCONF 1.0 device with no modules. `answer` gives the content of the reply to a request. Returns its port. */
export async function scriptedDevice(t, answer) {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
  let sessions = 0;
  const serve = (channel) => {
    let unfinished = '';
    channel.write(hello('1.0', ++sessions) + END);
    channel.setEncoding('utf8').on('data', (text) => {
      const messages = (unfinished + text).split(END);
      unfinished = messages.pop();
      for (const message of messages) {
        const id = /message-id="([^"]*)"/.exec(message)?.[1];
        if (id) channel.write(reply(id, answer(message)) + END);
      }
    });
  };
  const hostKeys = [privateKey.export({ type: 'sec1', format: 'pem' })];
  const server = new ssh2.Server({ hostKeys }, (connection) => {
    connection
      .on('error', () => undefined)
      .on('authentication', (login) => login.accept())
      .on('session', (accept) => accept().on('subsystem', (start) => serve(start())));
  }).listen(0, '127.0.0.1');
  t.teardown(() => server.close());
  await once(server, 'listening');
  return server.address().port;
}
