import { once } from 'node:events';
import { connect as connectTcp } from 'node:net';
import { text } from 'node:stream/consumers';
import test from 'ava';
import { chunked, eventually, getConfig, rpc } from '../support/client.js';
import { connect, lab, netconfOn, sshConnection } from '../support/lab.js';
import { withLimits } from '../support/limits.js';

const subsystem = (connection) =>
  new Promise((resolve, reject) =>
    connection.subsys('netconf', (error, channel) => (error ? reject(error) : resolve(channel))),
  );

/** A connection that sends nothing, and the first thing that it is told. */
async function silent(t, port) {
  const socket = connectTcp(port, '127.0.0.1');
  t.teardown(() => socket.destroy());
  return { socket, greeting: String(await once(socket, 'data')) };
}

test.serial('sessions are counted across labs, and one that ends makes room', async (t) => {
  withLimits(t, { sessions: '2' });
  const [one, other] = [await lab(t, { empty: true }), await lab(t, { empty: true })];
  const [first] = [await connect(t, one.port), await connect(t, other.port)];
  const refused = await subsystem(await sshConnection(t, one.port));
  t.is(
    await text(refused.resume().stderr),
    'vts-sim: too many sessions: the limit is 2 (--limit sessions)\n',
  );
  await first.ok('<close-session/>');
  await first.ended;
  t.is(await (await connect(t, one.port)).outcome(getConfig('running')), 'data');
});

test.serial('a connection has only so many channels at once', async (t) => {
  withLimits(t, { channels: '2' });
  const connection = await sshConnection(t, (await lab(t, { empty: true })).port);
  const [first] = [await netconfOn(connection), await netconfOn(connection)];
  await t.throwsAsync(netconfOn(connection), { message: /Channel open failure/ });
  first.link.close();
  await first.ended;
  t.is(await (await netconfOn(connection)).outcome(getConfig('running')), 'data');
});

test.serial('connections that do not log in are few, and are ended in time', async (t) => {
  const { port } = await lab(t, { empty: true });
  const client = await connect(t, port);
  withLimits(t, { 'pending-logins': '1', 'login-time': '3s' });
  const [idle, refused] = await Promise.all([silent(t, port), silent(t, port)]);
  t.regex(idle.greeting, /^SSH-2.0/);
  t.regex(refused.greeting, /have not logged in: the limit is 1 \(--limit pending-logins\)/);
  await once(idle.socket, 'close');
  await eventually(async () => (await silent(t, port)).greeting.startsWith('SSH-2.0'));
  t.is(await client.outcome(getConfig('running')), 'data');
});

test.serial('connections that have logged in count too', async (t) => {
  withLimits(t, { connections: '1' });
  const { port } = await lab(t, { empty: true });
  await sshConnection(t, port);
  t.regex((await silent(t, port)).greeting, /--limit connections/);
});

test.serial('a hello must be small, and come in time', async (t) => {
  const connection = await sshConnection(t, (await lab(t, { empty: true })).port);
  withLimits(t, { 'hello-size': '1KiB' });
  const large = await subsystem(connection);
  large.resume().write(' '.repeat(2000));
  t.regex(await text(large.stderr), /larger than 1KiB \(--limit hello-size\)/);
  withLimits(t, { 'hello-time': '1s' });
  t.regex(await text((await subsystem(connection)).resume().stderr), /within 1s \(--limit hello-time\)/);
});

test.serial('requests that overfill the queue wait at the client, and none is lost', async (t) => {
  withLimits(t, { 'queue-size': '1KiB' });
  const client = await connect(t, (await lab(t, { empty: true })).port);
  const ids = Array.from({ length: 600 }, (_, id) => String(id));
  for (const id of ids) client.send(rpc(`<discard-changes/>${' '.repeat(10_000)}`, id));
  for (const id of ids) t.is((await client.receive()).attributes['message-id'], id);
});

test.serial('a client that sends past the SSH window loses its session', async (t) => {
  const { port } = await lab(t, { empty: true });
  const client = await connect(t, port);
  // ssh2 drops what comes once the window is exactly used up, but not once it is overdrawn.
  Object.assign(client.link.pause().outgoing, { window: 2 ** 30, packetSize: 30_001 });
  client.write(chunked(rpc('<get/>')).repeat(100_000));
  const [status] = await once(client.link, 'exit');
  t.is(status, 1);
  t.is(await (await connect(t, port)).outcome(getConfig('running')), 'data');
});
