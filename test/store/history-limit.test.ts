import test from 'ava';
import { setLimit } from '../../src/common/limits.js';
import { editConfig } from '../support/client.js';
import { deviceModel, startDevice, top } from '../support/device.js';
import { model } from '../support/files.js';

setLimit('history', '3');
const OPERATOR = { user: 'admin', source: 'control' };
const note = (text) => top(`<note>${text}</note>`);
const nets = (value) =>
  top(Array.from({ length: 3000 }, (_, n) => `<net><id>${n}</id><a>${value}</a></net>`).join(''));
const diffNumbers = (database) =>
  database.all('SELECT DISTINCT number FROM diff ORDER BY 1').map(({ number }) => number);

test('the first change and the latest ones are kept, and a restart has all the data', async (t) => {
  const { connect, device, database, state, stop } = startDevice(t);
  const client = await connect();
  await client.ok(editConfig('running', note('old')));
  for (let value = 0; value < 9; value++) await client.ok(editConfig('running', nets(value)));
  t.deepEqual(
    device.history.changes({}).map(({ number }) => number),
    [11, 10, 9, 1],
  );
  t.false(diffNumbers(database).includes(2));
  t.throws(() => device.history.find('5'), { message: /has the numbers 1, and 9 to 11$/ });
  await device.queue.run(device.rollBack(8, OPERATOR));
  const config = await client.config();
  t.regex(config, /<note>old<\/note>.*<a>5<\/a>|<a>5<\/a>.*<note>old<\/note>/);
  await stop();
  t.true((await (await startDevice(t, { state }).connect()).config()) === config);
});

test('startup outlives the history that it was saved in', async (t) => {
  const parts = deviceModel({ yang: [model('wire-cases')], transactionMode: 'startup' });
  const { connect, state, stop } = startDevice(t, { parts });
  const client = await connect();
  await client.ok(editConfig('running', note('saved')));
  await client.ok('<copy-config><target><startup/></target><source><running/></source></copy-config>');
  const saved = await client.config();
  for (let value = 0; value < 9; value++) await client.ok(editConfig('running', nets(value)));
  await stop();
  t.is(await (await startDevice(t, { parts, state }).connect()).config(), saved);
});

test('the parts that a failed commit wrote ahead do not get into the next change', async (t) => {
  const { connect, database, state, stop } = startDevice(t);
  database.transaction(() =>
    database.run(`INSERT INTO diff VALUES ('vtc-1', 2, 1, '[[1,"+","left-over",{}]]')`),
  );
  await (await connect()).ok(editConfig('running', note('new')));
  await stop();
  t.regex(await (await startDevice(t, { state }).connect()).config(), /<note>new</);
});

test('a rollback is refused if its target is trimmed while it waits its turn', async (t) => {
  const { connect, device } = startDevice(t);
  const client = await connect();
  for (const text of ['target', 'later']) await client.ok(editConfig('running', note(text)));
  const { number } = device.history.find('2');
  for (let value = 0; value < 9; value++) await client.ok(editConfig('running', nets(value)));
  const { head } = device.running;
  await t.throwsAsync(device.queue.run(device.rollBack(number, OPERATOR)), {
    message: /^change \d+ is no longer kept; .*--limit history/,
  });
  t.is(device.running.head, head);
});

test('a startup that is never saved again does not keep every diff', async (t) => {
  const parts = deviceModel({ yang: [model('wire-cases')], transactionMode: 'startup' });
  const { connect, database, state, stop } = startDevice(t, { parts });
  const client = await connect();
  await client.ok(editConfig('running', note('saved')));
  await client.ok('<copy-config><target><startup/></target><source><running/></source></copy-config>');
  const saved = await client.config();
  for (let value = 0; value < 300; value++) await client.ok(editConfig('running', note(value)));
  for (let value = 0; value < 9; value++) await client.ok(editConfig('running', nets(value)));
  t.true(diffNumbers(database).length < 150);
  await stop();
  t.is(await (await startDevice(t, { parts, state }).connect()).config(), saved);
});

test('a controller stays behind when what it missed has left the history', async (t) => {
  const { connect, simulator } = startDevice(t);
  const [client, other] = [await connect(), await connect('1.1', '192.0.2.2')];
  await client.config();
  await client.transactionId();
  await other.ok(editConfig('running', note('theirs')));
  for (const text of ['a', 'b', 'c']) await client.ok(editConfig('running', note(text)));
  const controller = simulator.controllers.outOfSync.find(({ address }) => address === '192.0.2.1');
  t.is(simulator.controllers.missedBy(controller).count, 1);
});
