import test from 'ava';
import { confirmedCommit, editConfig, lock, unlock } from '../support/client.js';
import { deviceSchema, startDevice } from '../support/device.js';

const schema = deviceSchema();
const device = (name) =>
  `<devices xmlns="urn:vts-sim:yang:vts-devices"><device><name>${name}</name></device></devices>`;
const operator = { user: 'admin', source: 'control' };

for (const [lockName, operation] of Object.entries({
  'a lock on running': lock('running'),
  'a lock on the candidate': lock('candidate'),
  'a pending confirmed commit': confirmedCommit(),
})) {
  test(`${lockName} blocks every other writer, and names its holder`, async (t) => {
    const lab = startDevice(t, { schema });
    const [holder, other] = [await lab.connect(), await lab.connect()];
    await holder.ok(editConfig('running', device('first')), operation);
    const who = /by user admin \(NETCONF session 1 from 192\.0\.2\.1\) since 20/;

    const copy = '<copy-config><target><running/></target><source><config/></source></copy-config>';
    for (const write of [editConfig('running', device('x')), copy, '<commit/>']) {
      const reply = await other.rpc(write);
      t.is(reply.value('error-tag'), 'in-use');
      t.regex(reply.value('error-message'), who);
    }
    await t.throwsAsync(lab.simulator.injector.inject('site-created', new Map(), operator), { message: who });
    await t.throwsAsync(lab.device.queue.run(lab.device.reset(operator)), { message: who });

    await holder.ok(editConfig('running', device('own')));
    await holder.drop();
    t.truthy((await lab.simulator.injector.inject('site-created', new Map(), operator)).committed);
  });
}

test('a lock is denied with the session that holds it, even to that session', async (t) => {
  const { connect } = startDevice(t);
  const [a, b] = [await connect(), await connect()];
  await a.ok(lock('running'));
  for (const client of [a, b]) {
    const reply = await client.rpc(lock('running'));
    t.deepEqual([reply.value('error-tag'), reply.value('session-id')], ['lock-denied', a.id]);
  }
});

test('only its holder can release a lock', async (t) => {
  const { connect } = startDevice(t);
  const [a, b] = [await connect(), await connect()];
  await a.ok(lock('running'));
  t.is(await b.outcome(unlock('running')), 'operation-failed');
  t.is(await a.outcome(unlock('running')), 'ok');
  t.is(await a.outcome(unlock('running')), 'operation-failed');
});

test("running cannot be locked during another session's confirmed commit", async (t) => {
  const { connect } = startDevice(t);
  const [a, b] = [await connect(), await connect()];
  await a.ok(confirmedCommit());
  t.is(await b.outcome(lock('running')), 'lock-denied');
  t.is(await a.outcome(lock('running')), 'ok');
});
