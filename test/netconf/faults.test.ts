import test from 'ava';
import { editConfig, eventually, getConfig, lock, rpc, unlock } from '../support/client.js';
import { api, EAST, EAST_ID } from '../support/http.js';
import { connect } from '../support/lab.js';

const EDIT = editConfig(
  'running',
  `<vts-service xmlns="urn:vts-sim:yang:vts-service"><sites><site><id>${EAST_ID}</id><description>x</description></site></sites></vts-service>`,
);

async function faulty(t, kind, parameters = {}) {
  const lab = await api(t);
  const client = await connect(t, lab.port);
  t.like(await lab.post(`faults/${kind}`, parameters), { code: 200, error: undefined });
  const hasTakenEffect = async () => (await lab.read(`${EAST}/description`)) === 'x';
  return { ...lab, client, hasTakenEffect, clear: () => lab.raw('DELETE', '/control/v1/faults') };
}

test('an error fault refuses only matching requests, count times, and they change nothing', async (t) => {
  const { client, post, hasTakenEffect } = await faulty(t, 'error', {
    tag: 'in-use',
    rpc: 'edit-config',
    count: 2,
  });
  await post('faults/error', { user: 'someone-else' });
  t.is(await client.outcome(lock('running')), 'ok');
  t.deepEqual([await client.outcome(EDIT), await client.outcome(EDIT)], ['in-use', 'in-use']);
  t.false(await hasTakenEffect());
  t.is(await client.outcome(EDIT), 'ok');
});

for (const [kind, parameters] of [
  ['hang', {}],
  ['delay', { ms: 3_600_000 }],
]) {
  test(`${kind} holds a request up until it is cleared`, async (t) => {
    const { client, status, clear, hasTakenEffect } = await faulty(t, kind, parameters);
    const outcome = client.outcome(EDIT);
    await eventually(async () => (await status()).faults[0].waiting === 1);
    t.false(await hasTakenEffect());
    await clear();
    t.is(await outcome, 'ok');
  });
}

test('a delay ends by itself', async (t) => {
  const { client, status } = await faulty(t, 'delay', { ms: 5 });
  t.is(await client.outcome(EDIT), 'ok');
  t.is((await status()).faults[0].hits, 1);
});

test('a client that gives up on a hung request loses its lock, and the request is not run', async (t) => {
  const { client, status, clear, hasTakenEffect } = await faulty(t, 'hang', { rpc: 'edit-config' });
  await client.ok(lock('running'));
  client.send(rpc(EDIT));
  await eventually(async () => (await status()).faults[0].waiting === 1);
  client.link.close();
  await eventually(async () => (await status()).locks.length === 0);
  await clear();
  t.false(await hasTakenEffect());
});

for (const when of ['before', 'after']) {
  test(`disconnect ${when} the operation sends no reply`, async (t) => {
    const { client, hasTakenEffect } = await faulty(t, 'disconnect', { when });
    t.is(await client.rpc(EDIT), undefined);
    t.is(await hasTakenEffect(), when === 'after');
  });
}

for (const [kind, parameters] of [
  ['disconnect', { when: 'after' }],
  ['truncate', {}],
]) {
  test(`a write whose reply is lost to ${kind} leaves its own author behind`, async (t) => {
    const { client, status } = await faulty(t, kind, { ...parameters, rpc: 'edit-config' });
    await client.config();
    t.is(await client.rpc(EDIT), undefined);
    t.like((await status()).controllers[0], {
      inSync: false,
      differs: true,
      missed: [{ source: 'netconf' }],
    });
  });
}

test('a race that is refused stays on and says why, without quoting its file', async (t) => {
  const { client, post, status } = await faulty(t, 'race', { rpc: 'unlock', count: 1 });
  await post('faults/race', { rpc: 'lock', file: 'x.json', content: '{"password": hunter}' });
  await client.ok(lock('running'), unlock('running'));
  const [heldOff, malformed] = (await status()).faults;
  t.regex(heldOff.note, /refused: .*locked/);
  t.is(malformed.note, 'gui-edit was refused; inject it to see why');
});

test('a race that has fired says so, although its repeat at the second lock is refused', async (t) => {
  const { client, status } = await faulty(t, 'race', { rpc: 'lock' });
  await client.ok(lock('running'), lock('candidate'));
  const [{ hits, note }] = (await status()).faults;
  t.is(hits, 1);
  t.regex(note, /^gui-edit has fired, but a repeat was refused: .*locked/);
});

test('a truncated reply does not count as a sync', async (t) => {
  const { client, status } = await faulty(t, 'truncate');
  t.is(await client.rpc(getConfig('running')), undefined);
  t.regex(client.received.toString(), /<rpc-reply/);
  t.deepEqual((await status()).controllers, []);
});

for (const kind of ['refuse-connections', 'refuse-login']) {
  test(`${kind} keeps new clients out, and leaves open sessions alone`, async (t) => {
    const { client, port } = await faulty(t, kind, { count: 1 });
    await t.throwsAsync(connect(t, port));
    t.is(await client.outcome(lock('running')), 'ok');
    t.truthy((await connect(t, port)).id);
  });
}

test('hold-lock is a lock of a user without a NETCONF session', async (t) => {
  const { client, clear } = await faulty(t, 'hold-lock', { user: 'operator' });
  const reply = await client.rpc(lock('running'));
  t.deepEqual([reply.value('error-tag'), reply.value('session-id')], ['lock-denied', '0']);
  t.regex(reply.value('error-message'), /operator/);
  t.is(await client.outcome(EDIT), 'in-use');
  for (const [request, tag] of [
    ['<discard-changes/>', 'in-use'],
    [lock('candidate'), 'lock-denied'],
  ]) {
    const refusal = await client.rpc(request);
    t.deepEqual([refusal.value('error-tag'), refusal.value('session-id')], [tag, '0']);
  }
  await clear();
  t.is(await client.outcome(lock('candidate')), 'ok');
  t.is(await client.outcome(lock('running')), 'ok');
});

test('race fires its event between the check of the id and the lock', async (t) => {
  const { client, get } = await faulty(t, 'race', {
    rpc: 'lock',
    event: 'site-created',
    name: 'late',
    count: 1,
  });
  const id = await client.transactionId();
  await client.ok(lock('running'));
  t.not(await client.transactionId(), id);
  t.regex((await get('history')).changes[0].diff, /name late;/);
});

test('a fault that makes no sense is refused', async (t) => {
  const { post, get } = await api(t);
  for (const [kind, parameters, message] of [
    ['dealy', {}, /did you mean "delay"/],
    ['delay', { ms: 'long' }, /ms must be/],
    ['error', { tag: 'oops' }, /not a known value of tag/],
    ['hang', { rpc: 'comit' }, /did you mean "commit"/],
    ['race', {}, /needs rpc=/],
    ['race', { rpc: 'lock', event: 'site-created', nmae: 'x' }, /did you mean "name"/],
  ]) {
    t.regex((await post(`faults/${kind}`, parameters)).error.message, message);
  }
  t.deepEqual((await get('faults')).faults, []);
});
