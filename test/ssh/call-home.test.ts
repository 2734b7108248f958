import { on } from 'node:events';
import { createServer } from 'node:net';
import test from 'ava';
import { listen } from '../../src/common/network.js';
import { ControlClient } from '../../src/http/control/client.js';
import { parseCallHome } from '../../src/lab/call-home-address.js';
import { deviceSpecsOf } from '../../src/lab/lab-file.js';
import { usersOf } from '../../src/lab/lab-users.js';
import { backOff } from '../../src/ssh/call-home.js';
import { CallQueue, MOST_PENDING_CALLS } from '../../src/ssh/call-queue.js';
import { StateFolder } from '../../src/store/state-folder.js';
import { eventually } from '../support/client.js';
import { strictLog } from '../support/device.js';
import { fileWith } from '../support/files.js';
import { lab, netconfOn, sshConnection } from '../support/lab.js';
import { ignore } from '../support/schemas.js';

/** A client on loopback. `answer` logs in on the next call. */
async function listener(t) {
  const server = createServer((socket) => socket.on('error', ignore));
  const calls = on(server, 'connection');
  const port = await listen(server, '127.0.0.1', 0, 'port');
  t.teardown(() => server.close());
  const answer = async () => {
    const [sock] = (await calls.next()).value;
    let hostKey;
    const hostVerifier = (key) => Boolean((hostKey = `ssh-ed25519 ${key.toString('base64')}`));
    const client = await netconfOn(await sshConnection(t, port, { sock, hostVerifier }));
    return { client, hostKey };
  };
  return { callHome: `127.0.0.1:${port}`, answer };
}

const controlOf = (state, device?) => ControlClient.local(new StateFolder(state), device);
const callsOf = async (state) =>
  (await controlOf(state).get('/status')).devices.map(({ callHome }) => callHome);

test('each device of a fleet calls with a key of its own, which survives a restart', async (t) => {
  const { callHome, answer } = await listener(t);
  const { state, stop } = await lab(t, { devices: 3, callHome });
  const sessions = [await answer(), await answer(), await answer()];
  const keys = sessions.map(({ hostKey }) => hostKey);
  t.is(new Set(keys).size, 3);
  const expected = keys.map((hostKey) => ({ address: callHome, state: 'connected', error: null, hostKey }));
  t.deepEqual(await callsOf(state), expected);
  await stop();
  await Promise.all(sessions.map(({ client }) => client.ended));
  await lab(t, { devices: 3, callHome, state });
  t.is((await answer()).hostKey, keys[0]);
});

test('a device calls again when it has lost its connection, but not while it is unreachable', async (t) => {
  const { callHome, answer } = await listener(t);
  const { state } = await lab(t, { callHome });
  const first = await answer();
  await controlOf(state).post('/faults/refuse-connections', { count: 1 });
  await controlOf(state).post('/events/host-key-changed', {});
  await first.client.ended;
  await eventually(async () => (await callsOf(state))[0].error === 'the fault refuse-connections is on');
  const second = await answer();
  t.not(second.hostKey, first.hostKey);
  t.regex(await second.client.transactionId(), /^\d+-/);
});

test('the wait doubles up to a minute, and is random in its upper half', (t) => {
  t.deepEqual(
    [0, 1, 2, 6, 5000].map((failures) => backOff(failures, 1)),
    [1000, 2000, 4000, 60_000, 60_000],
  );
  t.is(backOff(2, 0), 2000);
});

test('a client that does not log in holds up only the calls to itself', async (t) => {
  const queue = new CallQueue(strictLog(t));
  t.teardown(() => queue.stop());
  const begun = [];
  const turns = Array.from({ length: MOST_PENDING_CALLS + 1 }, () =>
    queue.turnFor('silent').then((endTurn) => begun.push(endTurn)),
  );
  await queue.turnFor('other');
  t.is(begun.length, MOST_PENDING_CALLS);
  begun[0]();
  t.is(await turns.at(-1), MOST_PENDING_CALLS + 1);
});

test('an address is checked, and one beyond loopback needs a password', (t) => {
  t.deepEqual(['nso', '[::1]:830'].map(parseCallHome), [
    { host: 'nso', port: 4334 },
    { host: '::1', port: 830 },
  ]);
  for (const text of [
    '',
    '4334',
    ':4334',
    'a:0',
    'a:65536',
    '::1',
    '[a]:1',
    '0.0.0.0:1',
    'ssh://a:1',
    '1.2.3:4',
  ]) {
    t.is(parseCallHome(text), undefined, text);
  }
  const specsOf = (entries) =>
    deviceSpecsOf({ port: 0, callHome: 'a:1', lab: fileWith('lab.yaml', `devices: [${entries}]`) }, ignore);
  t.deepEqual(
    specsOf('{name: x}, {name: y, call-home: "b:2"}').map(({ callHome }) => callHome),
    ['a:1', 'b:2'],
  );
  t.throws(() => specsOf('{name: x, call-home: "b:x"}'), { message: /lab\.yaml:1: .*must be HOST:PORT/ });
  const login = { host: '127.0.0.1', user: 'admin', password: 'admin' };
  t.notThrows(() => usersOf(login, login.host, ignore, ['localhost', '::1']));
  t.throws(() => usersOf(login, login.host, ignore, ['nso']), {
    message: /^--call-home nso is not loopback/,
  });
});
