import test from 'ava';
import { confirmedCommit, editConfig, eventually } from '../support/client.js';
import { startDevice, strictLog, top } from '../support/device.js';

const mtu = (value) => `<top><mtu>${value}</mtu></top>`;
const pending = (value) => editConfig('candidate', top(`<mtu>${value}</mtu>`));
const withId = (operation, id) => `<${operation}><persist-id>${id}</persist-id></${operation}>`;

/** Running had mtu 1, and session `a` has committed mtu 2, to be confirmed. */
async function unconfirmed(t, parameters = '', options = {}) {
  const lab = startDevice(t, options);
  const [a, b] = [await lab.connect(), await lab.connect()];
  await a.ok(pending(1), '<commit/>', pending(2), confirmedCommit(parameters));
  return { ...lab, a, b };
}

test('a confirmed commit takes effect at once, and stays when it is confirmed', async (t) => {
  const { a, b } = await unconfirmed(t);
  const id = await b.transactionId();
  await a.ok('<commit/>');
  await a.drop();
  t.deepEqual([await b.config(), await b.transactionId()], [mtu(2), id]);
});

for (const [cause, end] of Object.entries({
  'cancel-commit': ({ a }) => a.ok('<cancel-commit/>'),
  'a dropped connection': ({ a }) => a.drop(),
  'close-session': ({ a }) => a.ok('<close-session/>'),
  'kill-session': ({ a, b }) => b.ok(`<kill-session><session-id>${a.id}</session-id></kill-session>`),
})) {
  test(`${cause} reverts to before the first confirmed commit, with a new id`, async (t) => {
    const lab = await unconfirmed(t);
    await lab.a.ok(pending(3), confirmedCommit());
    const id = await lab.b.transactionId();
    await end(lab);
    t.deepEqual([await lab.b.config(), await lab.b.config('candidate')], [mtu(1), mtu(1)]);
    t.true((await lab.b.transactionId()) > id);
  });
}

test('the timeout reverts, even though the session has its locks', async (t) => {
  const { connect, device } = startDevice(t);
  const client = await connect();
  await client.ok(
    '<lock><target><running/></target></lock>',
    pending(1),
    confirmedCommit('<confirm-timeout>1</confirm-timeout>'),
  );
  await eventually(async () => (await client.config()) === '');
  t.like(device.running.head, { user: 'system', action: 'confirm timeout' });
});

test('the longest timeout does not overflow the timer', async (t) => {
  const { b } = await unconfirmed(t, '<confirm-timeout>4294967295</confirm-timeout>');
  await new Promise((resolve) => setTimeout(resolve, 20));
  t.is(await b.config(), mtu(2));
});

test('without persist, no other session can confirm or cancel', async (t) => {
  const { b } = await unconfirmed(t);
  t.deepEqual([await b.outcome('<commit/>'), await b.outcome('<cancel-commit/>')], ['in-use', 'in-use']);
  t.is(await b.outcome(withId('commit', 'x')), 'invalid-value');
});

for (const [operation, after] of Object.entries({ commit: 2, 'cancel-commit': 1 })) {
  test(`with persist, the commit outlives its session and the token allows ${operation}`, async (t) => {
    const { a, b } = await unconfirmed(t, '<persist>token</persist>');
    t.is(await a.outcome(`<${operation}/>`), 'in-use');
    await a.drop();
    const denial = await b.rpc('<lock><target><running/></target></lock>');
    t.is(denial.value('session-id'), '0');
    t.regex(denial.value('error-message'), /reverted at 20.*, or by a cancel-commit with its persist-id/);
    t.is(await b.outcome(withId(operation, 'wrong')), 'invalid-value');
    await b.ok(withId(operation, 'token'), '<commit/>');
    t.is(await b.config(), mtu(after));
  });
}

test('cancel-commit needs a commit to cancel', async (t) => {
  t.is(await (await startDevice(t).connect()).outcome('<cancel-commit/>'), 'operation-failed');
});

test('a restart reverts a persistent commit, once, and keeps a confirmed one', async (t) => {
  const { stop, state } = await unconfirmed(t, '<persist>token</persist>');
  await stop();
  const second = startDevice(t, { state });
  const client = await second.connect();
  t.is(await client.config(), mtu(1));
  await client.ok(pending(3), confirmedCommit(), '<commit/>');
  await second.stop();
  t.is(await (await startDevice(t, { state }).connect()).config(), mtu(3));
});

test('a revert that cannot be stored keeps holding off writers, and is tried again', async (t) => {
  const errors = [];
  const { a, b, database } = await unconfirmed(t, '', {
    log: { ...strictLog(t), error: (_, message) => errors.push(message) },
  });
  database.run('PRAGMA query_only = ON');
  await a.drop();
  t.deepEqual([await b.config(), await b.outcome('<commit/>')], [mtu(2), 'in-use']);
  t.regex(errors[0], /cannot revert/);
  database.run('PRAGMA query_only = OFF');
  await eventually(async () => (await b.config()) === mtu(1));
});
