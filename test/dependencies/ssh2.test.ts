// What the SSH server needs of ssh2 beyond its documented interface.
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import ssh2 from 'ssh2';
import { ignoreAfterKexinit } from '../support/key-exchange.js';

const WINDOW_BYTES = 2 * 2 ** 20;
const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'prime256v1' });
const hostKeys = [privateKey.export({ type: 'sec1', format: 'pem' })];

/** Whether the promise is kept in time, so that a test fails with its own message and does not hang. */
const comes = (promise) =>
  Promise.race([promise.then(() => true).catch(() => false), setTimeout(20_000, false, { ref: false })]);

/** Both ends of a connection, as the server gets the first request to log in. */
async function connected(t, onConnection?) {
  const server = new ssh2.Server({ hostKeys }, onConnection).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const client = new ssh2.Client().on('error', () => undefined);
  t.teardown(() => {
    client.destroy();
    server.close();
  });
  client.connect({
    host: '127.0.0.1',
    port: server.address().port,
    username: 'admin',
    readyTimeout: 120_000,
  });
  const [connection] = await once(server, 'connection');
  connection.on('error', () => undefined);
  const [login] = await once(connection, 'authentication');
  return { client, connection, login };
}

test('ssh2 lets a connection answer a repeated service request itself', async (t) => {
  const why = 'the SSH server needs it to let ncclient fall back from a key to a password';
  const { client, connection } = await connected(t);
  const protocol = connection._protocol;
  t.is(
    typeof protocol?._handlers?.SERVICE_REQUEST,
    'function',
    `_protocol._handlers.SERVICE_REQUEST is gone; ${why}`,
  );
  t.is(typeof protocol.serviceAccept, 'function', `_protocol.serviceAccept is gone; ${why}`);

  protocol._handlers.SERVICE_REQUEST = (_, service) => protocol.serviceAccept(service);
  let accepted;
  const answer = new Promise((resolve) => {
    client._protocol._handlers.SERVICE_ACCEPT = (_, service) => resolve((accepted = service));
  });
  client._protocol.service('ssh-userauth');
  t.true(await comes(answer), `a replaced SERVICE_REQUEST handler has no effect; ${why}`);
  t.is(accepted, 'ssh-userauth');
});

test("ssh2 gives a channel's data to push, and after a refusal renews the window only on _read", async (t) => {
  const why = 'the request queue needs it to bound what a client sends ahead';
  const { client, connection, login } = await connected(t);
  const opened = new Promise((resolve) =>
    connection.on('session', (accept) => accept().on('subsystem', (open) => resolve(open()))),
  );
  login.accept();
  await once(client, 'ready');
  const sender = await new Promise((resolve) => client.subsys('netconf', (_, channel) => resolve(channel)));
  const channel = await opened;

  let received = 0;
  channel.push = (data) => {
    received += data?.length ?? 0;
    channel.emit(`received ${received}`);
    return false;
  };
  sender.write(Buffer.alloc(WINDOW_BYTES + 1));
  t.true(
    await comes(once(channel, `received ${WINDOW_BYTES}`)),
    `a window of 2 MiB does not arrive through channel.push; ${why}`,
  );
  // Two round trips, in which a renewed window would have let the last byte through.
  for (let trip = 0; trip < 2; trip++) await new Promise((resolve) => client.subsys('netconf', resolve));
  t.is(received, WINDOW_BYTES, `the window is larger than 2 MiB, or is renewed though push refused; ${why}`);

  const rest = once(channel, `received ${WINDOW_BYTES + 1}`);
  channel._read(0);
  t.true(await comes(rest), `channel._read does not renew the window; ${why}`);
});

test('ssh2 gives a later KEXINIT to _onPayload, and the rest of that exchange to its decipher', async (t) => {
  const why = 'both ends need it to allow SSH_MSG_IGNORE while they rekey';
  const types = [];
  const { client } = await connected(t, ({ _protocol: protocol }) => {
    const onPayload = protocol._onPayload;
    t.is(typeof onPayload, 'function', `_protocol._onPayload is gone; ${why}`);
    protocol._onPayload = (payload) => {
      onPayload(payload);
      if (payload[0] !== 20) return;
      const onKexPayload = protocol._decipher._onPayload;
      protocol._decipher._onPayload = (next) => {
        types.push(next[0]);
        return next[0] === 2 ? undefined : onKexPayload(next);
      };
    };
  });
  ignoreAfterKexinit(client._protocol);
  client._protocol.rekey();
  t.true(await comes(once(client, 'handshake')), `a replaced _decipher._onPayload has no effect; ${why}`);
  t.deepEqual(types.slice(0, 2), [2, 30]);
});
