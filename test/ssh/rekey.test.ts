import { once } from 'node:events';
import test from 'ava';
import ssh2 from 'ssh2';
import { model } from '../support/files.js';
import { ignoreAfterKexinit } from '../support/key-exchange.js';
import { lab, netconfOn, sshConnection } from '../support/lab.js';

const yang = [model('wire-cases')];

test('SSH_MSG_IGNORE is allowed in each later key exchange', async (t) => {
  const connection = await sshConnection(t, (await lab(t, { yang })).port);
  const client = await netconfOn(connection);
  t.true(connection._protocol._strictMode);
  for (let exchange = 0; exchange < 2; exchange++) {
    ignoreAfterKexinit(connection._protocol);
    connection._protocol.rekey();
    await once(connection, 'handshake');
    t.is(await client.outcome('<commit/>'), 'ok');
  }
});

test('SSH_MSG_IGNORE ends a first key exchange that is strict', async (t) => {
  const { port } = await lab(t, { yang });
  const connection = new ssh2.Client().on('error', () => undefined);
  t.teardown(() => connection.destroy());
  connection.connect({ host: '127.0.0.1', port, username: 'admin', password: 'admin' });
  ignoreAfterKexinit(connection._protocol);
  // 3 is SSH_DISCONNECT_KEY_EXCHANGE_FAILED.
  await t.throwsAsync(once(connection, 'handshake'), { code: 3 });
});
