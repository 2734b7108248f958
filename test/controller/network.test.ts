import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { CommitFile } from '../../src/controller/commit/commit-file.js';
import { folderWith } from '../support/files.js';
import { api, uuid } from '../support/http.js';
import { cli } from '../support/lab.js';
import { addTenant, commit, fabric, network, NETWORK_FILE } from '../support/network.js';

const ONE = ['running-only'];
const TWO = ['running-only', 'lock-reset-candidate'];

test.serial('equal modules are downloaded and stored once', async (t) => {
  const { cdb, onboarding } = await network(t, [...ONE, ...ONE, ...ONE]);
  const downloads = Object.values(onboarding).map(
    (sent) => sent.filter((rpc) => rpc === 'get-schema').length,
  );
  t.is(downloads.filter((count) => count > 1).length, 1);
  t.is(readdirSync(join(cdb, 'modules')).length, 1);
});

test.serial("each action makes the requests that NSO's makes", async (t) => {
  const { nso, names, requests, drift } = await network(t, ONE);
  const sent = async (action) => (await requests(() => nso.perform(action, names)))['vtc-1'].join(' ');
  t.regex(await sent({ name: 'sync-from' }), / get-config get close-session$/);
  t.is(await sent({ name: 'compare-config' }), 'get-config get close-session');
  t.is(await sent({ name: 'sync-to' }), 'get-config get close-session');
  t.is(await sent(addTenant('a')), 'lock get edit-config get unlock close-session');
  await drift('vtc-1', 'theirs');
  t.is(await sent({ name: 'compare-config' }), 'get-config close-session');
  t.is(await sent(addTenant('b', ['no-out-of-sync-check'])), 'lock edit-config unlock close-session');
  for (const flag of ['no-overwrite', 'confirm-network-state']) {
    t.is(await sent(addTenant(flag, [flag])), 'lock get-config edit-config unlock close-session');
  }
  await t.throwsAsync(nso.perform(addTenant('c', ['dry-run', 'no-overwrite']), names), {
    message: 'dry-run cannot be used with no-overwrite',
  });
});

test.serial(
  'confirm-network-state takes what has changed where the commit reads, and nothing else',
  async (t) => {
    const { nso, names, drift } = await network(t, ONE);
    await drift('vtc-1', 'a', { network: [{ id: uuid(1), name: 'theirs' }] });
    await drift('vtc-1', 'elsewhere');
    const text = fabric(
      `<tenant><name>a</name><network><id>${uuid(2)}</id><name>ours</name></network></tenant>`,
    );
    const dry = await nso.perform(commit(text, ['confirm-network-state', 'dry-run']), names);
    t.regex(dry.outOfBand.join('\n'), /\+ +name theirs;/);
    t.regex(dry.diff.join('\n'), /^ {5}tenant a {[^]*\+ +name ours;/m);
    t.like(await nso.perform(commit(text, ['confirm-network-state']), names), { result: 'committed' });
    t.deepEqual((await nso.perform({ name: 'compare-config' }, names)).diff, [
      ' fabric {',
      '+    tenant elsewhere;',
      ' }',
    ]);
  },
);

test.serial("a file in NSO's form gives each device its own edits, in XML and in JSON", async (t) => {
  const { nso, names, contents } = await network(t, TWO);
  t.like(await nso.perform(NETWORK_FILE, names), { result: 'committed' });
  const device = names.map((name) => ({
    name,
    config: { 'bench-fabric:fabric': { tenant: [{ name: `to-${name}` }] } },
  }));
  t.like(await nso.perform(commit(JSON.stringify({ 'tailf-ncs:devices': { device } })), names), {
    result: 'committed',
  });
  t.deepEqual(
    (await contents()).map((text) => text.match(/\w+-vtc-\d/g)),
    names.map((name) => [`of-${name}`, `to-${name}`]),
  );
  await t.throwsAsync(nso.perform(NETWORK_FILE, ['vtc-1']), { message: /^edit:2: is for device "vtc-2"/ });
});

test('a file is refused if a part of it would reach no device', (t) => {
  const read = (text) => () => new CommitFile({ file: 'edit', text }, t.log);
  const xml = (more) => NETWORK_FILE.changes.text.replace('</devices>', `\n${more}</devices>`);
  const device = ['vtc-1', 'vtc-2'].map((name) => ({ name, config: {} }));
  const json = (more) => JSON.stringify({ 'tailf-ncs:devices': { device, ...more } });
  t.throws(read(xml('<device><name>vtc-3</name><confg/></device>')), {
    message: 'edit:3: this device has no config',
  });
  t.throws(read(json({ device: [...device, { name: 'vtc-3', confg: {} }] })), { message: /has no config/ });
  t.throws(read(xml('<devcie/>')), { message: /^edit:3: "devcie" cannot be changed here/ });
  t.throws(read(json({ devcie: [] })), { message: /"devcie" cannot be changed here/ });
});

test.serial('a refused lock is tried again as often as is asked', async (t) => {
  const { nso, names, lab } = await network(t, ONE, { lockRetries: { count: 2, interval: 1 } });
  await lab.post('faults/hold-lock', { count: 3 });
  t.regex((await nso.perform(addTenant('a'), names)).info, /lock_denied/);
  await lab.post('faults/hold-lock', { count: 2 });
  t.like(await nso.perform(addTenant('a'), names), { result: 'committed' });
});

test.serial('the command onboards a lab, remembers addresses, and acts on all devices', async (t) => {
  const { state, post, get } = await api(t, { devices: 2 });
  const cdb = folderWith();
  const nso = async (...words) => {
    const { status, stdout, stderr } = await cli(['controller', ...words, '--cdb', cdb]);
    return `${status} ${stdout || stderr}`;
  };
  const file = join(folderWith(), 'network.json');
  const config = { devices: { device: [{ name: 'east-leaf-1', port: 831 }] } };
  const device = ['vtc-1', 'vtc-2'].map((name) => ({ name, config }));
  writeFileSync(file, JSON.stringify({ 'tailf-ncs:devices': { device } }));
  t.regex(await nso('commit', file, '--lock-retry-interval', '0.2s'), /^2 .*number of seconds/);
  t.is(await nso('onboard', '--state', state), '0 Onboarded 2 devices.\n');
  t.regex(await nso('commit', file, '--device', 'vtc-1'), /^2 .*is for device "vtc-2"/);
  const address = process.platform === 'linux' ? '127.0.0.2' : '127.0.0.1';
  t.is(await nso('commit', file, '--bind', address, '--lock-retry-interval', '0.2'), '0 Commit complete.\n');
  t.is((await get('history?device=vtc-2')).changes[0].address, address);
  await post('events/site-created?device=vtc-2', { name: 'north' });
  t.regex(
    await nso('check-sync', '--all'),
    /^1 sync-result {\n +device vtc-1\n +result in-sync\n}\n.*\n +device vtc-2\n +result out-of-sync/,
  );
  t.regex(await nso('show', '--device', 'zz'), /^2 .*"zz" is not a known device; there are: vtc-1.*vtc-2/);
  const masked = await nso('show', '--device', 'vtc-2');
  t.regex(masked, /^ {8}port 831;$/m);
  t.regex(masked, /password \*+;/);
  t.notRegex(await nso('show', '--secrets'), /password \*+;/);
});

test.serial('a controller that has no folder yet points to onboard', async (t) => {
  const { stderr } = await cli(['controller', 'check-sync', '--all', '--cdb', join(folderWith(), 'none')]);
  t.regex(stderr, /has no devices in .*; run vts-sim controller onboard/);
});

test.serial('a sync removes a set of modules once no device can be using it', async (t) => {
  const { nso, names, cdb } = await network(t, [...ONE, ...ONE]);
  const sets = () => readdirSync(join(cdb, 'modules')).sort();
  const [current] = sets();
  const old = '0'.repeat(64);
  writeFileSync(join(cdb, 'modules', `${old}.json`), '{}');
  for (const name of names) {
    const file = join(cdb, `${name}.json`);
    writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), moduleSet: old }));
  }
  const setsAfterSync = (name) => nso.perform({ name: 'sync-from' }, [name]).then(sets);
  t.deepEqual(await setsAfterSync('vtc-1'), [`${old}.json`, current]);
  writeFileSync(join(cdb, 'damaged.json'), '{');
  t.deepEqual(await setsAfterSync('vtc-2'), [`${old}.json`, current]);
  rmSync(join(cdb, 'damaged.json'));
  t.deepEqual(await setsAfterSync('vtc-2'), [current]);
});

test.serial('progress counts as undone only the devices that were written', async (t) => {
  const { nso, names, lab, drift } = await network(t, [...ONE, ...ONE]);
  const undone = async () => {
    const counts = [];
    await nso.perform(
      addTenant('a'),
      names,
      (done, total, step) => step === 'undone' && counts.push([done, total]),
    );
    return counts;
  };
  await lab.post('faults/error?device=vtc-2', { tag: 'operation-failed', rpc: 'edit-config', count: 1 });
  t.deepEqual(await undone(), [[1, 1]]);
  await drift('vtc-2', 'theirs');
  t.deepEqual(await undone(), []);
});

test.serial('status does not contradict check-sync after confirm-network-state', async (t) => {
  const { nso, names, lab, drift } = await network(t, ONE);
  await drift('vtc-1', 'theirs');
  await nso.perform(addTenant('a', ['confirm-network-state']), names);
  t.like(await nso.perform({ name: 'check-sync' }, names), { result: 'unknown' });
  t.regex(
    (await cli(['status', '--state', lab.state])).stdout,
    /is UNKNOWN or OUT OF SYNC[^]*the wire cannot tell/,
  );
});
