import { chmodSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { confirmedCommit, editConfig, rpc } from '../support/client.js';
import { top } from '../support/device.js';
import { fileWith, model } from '../support/files.js';
import { cli, connect, FREE_PORTS, newState, serve } from '../support/lab.js';

const args = ['--json', '--yang', model('wire-cases')];
const contents = (state) =>
  Object.fromEntries(readdirSync(state).map((name) => [name, readFileSync(join(state, name), 'base64')]));

test('after kill -9 amid a stream of commits, each acknowledged one is there whole, under the same keys', async (t) => {
  let served = await serve(t, { args, state: newState() });
  const hostKeys = new Set();
  const open = () =>
    connect(t, served.port, { hostVerifier: (key) => Boolean(hostKeys.add(key.toString('hex'))) });
  let next = 0;
  for (const answersBeforeKill of [1, 17, 60]) {
    const client = await open();
    const first = next;
    for (let n = first; n < first + 500; n++) {
      client.send(rpc(editConfig('running', top(`<mtu>${n}</mtu><dns>${n}</dns>`))));
    }
    for (; (await client.receive())?.one('ok'); next++) {
      if (next - first + 1 === answersBeforeKill) void served.kill('SIGKILL');
    }
    await served.kill('SIGKILL');

    served = await serve(t, { args, state: served.state });
    const config = await (await open()).rpc('<get/>');
    const last = Number(config.value('mtu'));
    t.true(last >= next - 1);
    t.deepEqual(
      config.values('dns'),
      Array.from({ length: last + 1 }, (_, n) => `${n}`),
    );
    next = last + 1;
  }
  t.is(hostKeys.size, 1);
});

test('after kill -9 the id is the same, and an unconfirmed commit is rolled back', async (t) => {
  const { state, ...first } = await serve(t, { args });
  let client = await connect(t, first.port);
  await client.ok(editConfig('running', top('<mtu>1</mtu>')));
  const id = await client.transactionId();
  await first.kill('SIGKILL');
  t.regex((await first.cli('status')).stderr, /no lab is running/);

  const second = await serve(t, { args, state });
  client = await connect(t, second.port);
  t.is(await client.transactionId(), id);
  await client.ok(editConfig('candidate', top('<mtu>2</mtu>')), confirmedCommit('<persist>p</persist>'));
  const unconfirmedId = await client.transactionId();
  await second.kill('SIGKILL');

  client = await connect(t, (await serve(t, { args, state })).port);
  t.is(await client.config(), '<top><mtu>1</mtu></top>');
  t.true((await client.transactionId()) > unconfirmedId);
});

test('ids keep rising after a restart with the clock set back', async (t) => {
  const ahead = fileWith('ahead.cjs', 'const { now } = Date; Date.now = () => now() + 1e10;');
  const ids = [];
  let state;
  for (const env of [{ NODE_OPTIONS: `--require ${ahead}` }, {}]) {
    const served = await serve(t, { args, env, state });
    const client = await connect(t, served.port);
    await client.ok(editConfig('running', top(`<mtu>${ids.length}</mtu>`)));
    ids.push(await client.transactionId());
    await served.kill('SIGTERM');
    ({ state } = served);
  }
  t.true(ids[1] > ids[0]);
});

test('when no more can be written, the commit fails and changes nothing, then or after a restart', async (t) => {
  const served = await serve(t, { args, prefix: ['sh', '-c', 'ulimit -f 1024 && exec "$@"', 'sh'] });
  const client = await connect(t, served.port);
  const id = await client.transactionId();
  t.is(
    await client.outcome(editConfig('running', top(`<note>${'x'.repeat(2_000_000)}</note>`))),
    'resource-denied',
  );
  t.deepEqual([await client.config(), await client.transactionId()], ['', id]);
  await client.ok(editConfig('running', top('<mtu>1</mtu>')));
  await served.kill('SIGKILL');
  t.is(
    await (await connect(t, (await serve(t, { args, state: served.state })).port)).config(),
    '<top><mtu>1</mtu></top>',
  );
});

test('a second serve on the same state is refused, and the first goes on', async (t) => {
  const served = await serve(t, { args });
  const before = contents(served.state);
  const { status, stderr } = await cli(['serve', '--state', served.state, ...FREE_PORTS, ...args]);
  t.is(status, 2);
  t.regex(stderr, /^vts-sim: the state .* is in use by another vts-sim/);
  t.deepEqual(contents(served.state), before);
  t.is((await served.cli('status')).status, 0);
});

for (const signal of ['SIGTERM', 'SIGKILL']) {
  test(`after ${signal}, a state that the modules do not fit is refused and left untouched`, async (t) => {
    const { state, kill, cli: control } = await serve(t);
    await control('inject', 'site-created');
    const { stdout: history } = await control('history');
    await kill(signal);
    const before = contents(state);
    const { status, stderr } = await cli(['serve', '--state', state, ...FREE_PORTS, ...args]);
    t.is(status, 2);
    t.regex(
      stderr,
      /^vts-sim: the state .* does not fit the loaded modules: \/vts-devices:devices is stored.*\n$/,
    );
    t.deepEqual(contents(state), before);
    await serve(t, { state });
    t.is((await control('history')).stdout, history);
  });
}

test('--config applies to a new state only', async (t) => {
  const withMtu = (value) => [...args, '--config', fileWith('c.xml', top(`<mtu>${value}</mtu>`))];
  const { state, kill } = await serve(t, { args: withMtu(1) });
  await kill('SIGTERM');
  const served = await serve(t, { args: withMtu(2), state });
  t.is(await (await connect(t, served.port)).config(), '<top><mtu>1</mtu></top>');
  t.regex(served.stderr, /--config is ignored/);
});

test('keys and database are private, whatever the umask, and again after a careless copy', async (t) => {
  const prefix = ['sh', '-c', 'umask 0 && exec "$@"', 'sh'];
  const { state, kill } = await serve(t, { args, prefix, state: newState() });
  const exposed = (names) => names.filter((name) => statSync(join(state, name)).mode & 0o077);
  t.deepEqual(exposed(['.', ...readdirSync(state)]), []);
  await kill('SIGKILL');
  for (const name of readdirSync(state)) chmodSync(join(state, name), 0o644);
  await serve(t, { args, state });
  t.deepEqual(exposed(readdirSync(state)), ['tls_cert.pem']);
});
