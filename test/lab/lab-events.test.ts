import test from 'ava';
import { confirmedCommit, editConfig, lock } from '../support/client.js';
import { hostKey } from '../support/fleet.js';
import { api, uuid } from '../support/http.js';
import { connect } from '../support/lab.js';

test('host-key-changed gives new keys, which outlast a restart', async (t) => {
  const { port, post, stop, state } = await api(t);
  const before = await hostKey(t, port);
  await post('events/host-key-changed');
  const after = await hostKey(t, port);
  t.not(after, before);
  await stop();
  t.is(await hostKey(t, (await api(t, { state })).port), after);
});

test('ha-failover drops sessions, locks and pending changes, and the port comes back', async (t) => {
  const { port, post, status } = await api(t);
  const site = (number) =>
    editConfig(
      'candidate',
      `<vts-service xmlns="urn:vts-sim:yang:vts-service"><sites><site><id>${uuid(number)}</id><name>s${number}</name></site></sites></vts-service>`,
    );
  const nso = await connect(t, port);
  const before = await nso.config();
  await nso.ok(site(1), confirmedCommit('<persist>p</persist>'), lock('candidate'), site(2));
  t.like(await post('events/ha-failover', { ms: 10 }), { code: 200 });
  await nso.ended;
  t.deepEqual((await status()).locks, []);
  const next = await connect(t, port);
  t.deepEqual([await next.config(), await next.config('candidate')], [before, before]);
});
