import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Controller } from '../../src/controller/controller.js';
import { TRANSACTION_MODES } from '../../src/device/commit/transaction-modes.js';
import { folderWith, model } from '../support/files.js';
import { api, basic } from '../support/http.js';
import { cli } from '../support/lab.js';

const changes = (file, text) => ({ file, text });
const tenants = (...entries) =>
  changes('edit.json', JSON.stringify({ 'bench-fabric:fabric': { tenant: entries } }));
const NETWORK = '00000000-0000-4000-8000-000000000001';
const named = (name) => tenants({ name: 'a', network: [{ id: NETWORK, name }] });

async function onboarded(t, options = {}, timeout = 120_000) {
  const lab = await api(t, { yang: [model('bench-fabric')], ...options });
  const endpoint = { host: '127.0.0.1', port: lab.port, user: 'admin', password: 'admin', timeout: 120_000 };
  const settings = { device: 'vtc-1', cdb: folderWith(), validate: true, endpoint };
  const nso = new Controller(settings, (warning) => t.fail(warning));
  await nso.fetchSshHostKeys();
  t.deepEqual(await nso.syncFrom(), { result: 'true' });
  const drift = (name) => lab.rest('POST', '/fabric', { tenant: { name } });
  return { ...lab, drift, nso: new Controller({ ...settings, endpoint: { ...endpoint, timeout } }, t.log) };
}

for (const transactionMode of Object.keys(TRANSACTION_MODES)) {
  test(`in ${transactionMode} a commit works, drift aborts one, and sync-to mends it`, async (t) => {
    const { nso, drift, read, status, http, post } = await onboarded(t, { transactionMode });
    t.like(await nso.commit(named('first')), { result: 'committed' });
    t.deepEqual(await nso.checkSync(), { result: 'in-sync' });
    await drift('b');
    t.like(await nso.checkSync(), { result: 'out-of-sync' });
    t.deepEqual(await nso.commit(named('second')), {
      result: 'aborted',
      info: 'Network Element Driver: device vtc-1: out of sync',
    });
    t.deepEqual(await nso.syncTo(), { result: 'true' });
    await post('faults/error', { rpc: 'edit-config', count: 1 });
    t.like(await nso.commit(named('refused')), { result: 'aborted' });
    t.deepEqual((await read('/fabric?deep')).tenant, [
      { name: 'a', network: [{ id: NETWORK, name: 'first' }] },
    ]);
    t.deepEqual(
      [await nso.checkSync(), await nso.compareConfig()],
      [{ result: 'in-sync' }, { result: 'equal' }],
    );
    t.deepEqual((await status()).locks, []);
    const metrics = await http('GET', '/metrics', undefined, basic('admin:admin'));
    t.regex(metrics.text, /^vts_sim_dropped_sessions_total.* 0$/m, 'each session ends with close-session');
  });
}

test('no-overwrite refuses only a commit on data that has drifted, and either switch leaves sync unknown', async (t) => {
  const { nso, drift, rest } = await onboarded(t);
  await nso.commit(named('first'));
  await drift('b');
  t.like(await nso.commit(named('second'), ['no-overwrite']), { result: 'committed' });
  await rest('PATCH', `/fabric/tenant/a/network/${NETWORK}`, { name: 'theirs' });
  t.regex((await nso.commit(named('third'), ['no-overwrite'])).info, /out of sync at .*\/name$/);
  t.like(await nso.commit(named('third'), ['no-out-of-sync-check']), { result: 'committed' });
  t.deepEqual(await nso.checkSync(), { result: 'unknown' });
});

test('partial-sync-from takes what it names, present or gone, and no more', async (t) => {
  const { nso, drift, rest } = await onboarded(t);
  await nso.commit(tenants({ name: 'a' }));
  await Promise.all([drift('b'), drift('c'), rest('DELETE', '/fabric/tenant/a')]);
  t.deepEqual(await nso.partialSyncFrom(['/fabric/tenant/a', "/fabric/tenant[name='b']"]), {
    result: 'true',
  });
  t.deepEqual((await nso.compareConfig()).diff, [' fabric {', '+    tenant c;', ' }']);
  t.deepEqual(await nso.checkSync(), { result: 'unknown' });
});

test('a dry run, an invalid file and a refused commit change neither the copy nor the device', async (t) => {
  const { nso, post, get } = await onboarded(t);
  t.deepEqual(await nso.commit(tenants({ name: 'a' }), ['dry-run']), {
    result: 'dry-run',
    diff: [' fabric {', '+    tenant a;', ' }'],
  });
  await t.throwsAsync(nso.commit(tenants({ nmae: 'a' })), { message: /edit\.json:1: .*did you mean "name"/ });
  t.regex((await nso.commit(named(undefined))).info, /name/);
  await post('faults/hold-lock', { count: 1 });
  t.regex((await nso.commit(named('x'))).info, /^RPC error towards vtc-1: in_use: /);
  t.deepEqual(await nso.compareConfig(), { result: 'equal' });
  t.is((await get('history')).total, 1);
});

test('a connection lost during a confirmed commit leaves the same data under another id', async (t) => {
  const { nso, post } = await onboarded(t);
  await post('faults/disconnect', { rpc: 'commit', when: 'after', count: 1 });
  t.like(await nso.commit(named('x')), { result: 'aborted', unreachable: true });
  t.like(
    [await nso.checkSync(), await nso.compareConfig(), await nso.checkSync()],
    [{ result: 'out-of-sync' }, { result: 'equal' }, { result: 'in-sync' }],
  );
});

test('no-overwrite does not delete an entry that has drifted inside', async (t) => {
  const { nso, rest } = await onboarded(t);
  await nso.commit(named('first'));
  await rest('PATCH', `/fabric/tenant/a/network/${NETWORK}`, { shared: true });
  const deletion = changes(
    'edit.xml',
    '<fabric xmlns="urn:example:bench-fabric"><tenant operation="delete"><name>a</name></tenant></fabric>',
  );
  t.regex((await nso.commit(deletion, ['no-overwrite'])).info, /out of sync at .*tenant\[name='a'\]$/);
});

test('a refused unlock does not undo a commit, and a refused get-schema does not empty the copy', async (t) => {
  const { nso, post, drift } = await onboarded(t);
  for (const rpc of ['unlock', 'get-schema']) await post('faults/error', { rpc });
  t.like(await nso.commit(named('x')), { result: 'committed' });
  t.like(await nso.syncFrom(), { result: 'false' });
  await drift('b');
  t.deepEqual((await nso.compareConfig()).diff, [' fabric {', '+    tenant b;', ' }']);
});

test('a device that hangs is given up', async (t) => {
  const { nso, post } = await onboarded(t, {}, 500);
  await post('faults/hang');
  t.like(await nso.checkSync(), { result: 'false', unreachable: true });
});

test("the command prints NSO's words, pins host keys, and keeps a damaged copy", async (t) => {
  const { port, post } = await api(t);
  const cdb = folderWith();
  const nso = async (...words) => {
    const { status, stdout, stderr } = await cli(['controller', ...words, '--port', `${port}`, '--cdb', cdb]);
    return `${status} ${stdout}${stderr}`;
  };
  t.regex(
    await nso('connect'),
    /^1 result false\ninfo Failed to authenticate towards device vtc-1: Unknown SSH host key\n$/,
  );
  t.regex(
    await nso('fetch-ssh-host-keys'),
    /^0 fetch-result {\n +device vtc-1\n +result updated\n[^]*algorithm ssh-rsa\n +value (\w\w:){15}/,
  );
  t.regex(await nso('sync-to'), /^2 .*run sync-from/);
  t.regex(await nso('connect', '--password', 'wrong'), /^1 .*\n.*Bad password/);
  t.is(await nso('sync-from'), '0 result true\n');
  await post('events/site-created', { name: 'north' });
  t.regex(await nso('check-sync'), /^1 result out-of-sync\ninfo got: [\d-]+ expected: [\d-]+\n$/);
  t.regex(await nso('compare-config'), /^1 diff\n[^]*\+ +name north;/);
  await post('events/host-key-changed');
  t.regex(await nso('sync-from'), /^1 .*\n.*SSH host key mismatch/);
  writeFileSync(join(cdb, 'vtc-1.json'), '{"format": 2}');
  t.regex(await nso('fetch-ssh-host-keys'), /^2 .*vtc-1\.json: is damaged, or from a later/);
  t.is(readFileSync(join(cdb, 'vtc-1.json'), 'utf8'), '{"format": 2}');
});
