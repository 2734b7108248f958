import test from 'ava';
import { editConfig, eventually } from '../support/client.js';
import { model } from '../support/files.js';
import { api, EAST, EAST_ID, IDS, SHOP } from '../support/http.js';
import { connect } from '../support/lab.js';

test('each cause of drift runs with no parameters, again and again, and is named as its author', async (t) => {
  const { post, status, port } = await api(t);
  const nso = await connect(t, port);
  for (const [action, source] of Object.entries({
    'site-created': 'gui',
    'vtsr-registered': 'rest',
    'vtf-registered': 'rest',
    'vmm-registered': 'gui',
    'vmm-provisioned': 'vmm',
    'gui-edit': 'gui',
    random: 'gui',
  })) {
    await nso.config();
    for (let time = 0; time < 3; time++) {
      t.like(await post(`events/${action}`), { code: 200, error: undefined });
    }
    t.like((await status()).controllers[0], { inSync: false, behind: 3, missed: [{ action, source }] });
  }
});

test('gui-edit merges and deletes, by path or from a file', async (t) => {
  const { post, read } = await api(t);
  const leaf = '/devices/device/east-leaf-1/port';
  const content = (value) => `devices:\n  device:\n    - name: east-leaf-1\n      port: ${value}\n`;
  for (const [parameters, expected] of [
    [{ path: leaf, value: 830 }, 830],
    [{ path: "/devices/device[name='east-leaf-1']/port", operation: 'delete' }, undefined],
    [{ file: 'edit.yaml', content: content(22) }, 22],
    [{ file: 'edit.yaml', content: content(22), operation: 'delete' }, undefined],
  ]) {
    t.like(await post('events/gui-edit', parameters), { code: 200, error: undefined });
    t.like(await read('/devices/device/east-leaf-1'), { address: '192.0.2.11', port: expected });
  }
  t.like(await post('events/gui-edit', { path: leaf, value: 'many' }), { code: 400 });
  t.like(await post('events/gui-edit', { file: 'edit.yaml' }), { code: 400 });
  const nothing = { content: '{"devices": {"device": []}}', operation: 'delete' };
  t.regex((await post('events/gui-edit', nothing)).error.message, /names nothing in devices/);
});

const rename = (id, name) =>
  editConfig(
    'running',
    `<vts-service xmlns="urn:vts-sim:yang:vts-service"><sites><site><id>${EAST_ID}</id><cisco-vts xmlns="urn:vts-sim:yang:cisco-vts"><tenants><tenant><name>shop</name><topologies><topology><id>shop</id><networks><network><id>${id}</id><name>${name}</name></network></networks></topology></topologies></tenant></tenants></cisco-vts></site></sites></vts-service>`,
  );

for (const [type, member] of Object.entries({ vpc: 'east-leaf-2', static: 'east-leaf-4' })) {
  test(`a ${type} pair takes a transaction on its live member, and the link's return is drift`, async (t) => {
    const { post, read, status, port } = await api(t);
    const nso = await connect(t, port);
    const state = () => read(`/api/operational/devices/device/${member}/state`);
    await nso.config();
    t.like(await post('events/link-down', { type }), { change: null });
    t.deepEqual(await state(), { 'admin-state': 'unlocked', 'oper-state': 'disabled' });
    await nso.ok(rename(IDS.db, 'renamed'));
    t.like(await state(), { 'admin-state': 'southbound-locked' });
    await nso.config();
    await post('events/link-up');
    t.deepEqual(await state(), { 'admin-state': 'unlocked', 'oper-state': 'enabled' });
    t.like((await status()).controllers[0], { inSync: false, missed: [{ action: 'link-up' }] });
  });
}

test('a link that no transaction needed returns without a change', async (t) => {
  const { post, rest } = await api(t);
  await post('events/link-down', { type: 'static' });
  await rest('PATCH', `${SHOP}/networks/network/${IDS.web}`, { name: 'on the vPC alone' });
  t.like(await post('events/link-up'), { code: 200, change: null });
});

test('with both members down a transaction fails, also after a restart', async (t) => {
  const first = await api(t);
  for (const device of ['east-leaf-1', 'east-leaf-2']) await first.post('events/link-down', { device });
  await first.stop();
  const { port, rest } = await api(t, { state: first.state });
  const reply = await (await connect(t, port)).rpc(rename(IDS.web, 'x'));
  t.is(reply.value('error-app-tag'), 'device-unreachable');
  t.is((await rest('PATCH', EAST, { description: 'needs no switch' })).code, 204);
});

test('with other modules, an event says which node it misses', async (t) => {
  const { post } = await api(t, { yang: [model('wire-cases')] });
  for (const event of [
    'site-created',
    'vtsr-registered',
    'vtf-registered',
    'vmm-registered',
    'vmm-provisioned',
    'link-down',
  ]) {
    t.regex((await post(`events/${event}`)).error.message, /vts-service|devices/, event);
  }
});

for (const [name, options] of Object.entries({ VTS: {}, other: { yang: [model('all-types')] } })) {
  test(`random makes the same valid changes of ${name} modules for the same seed`, async (t) => {
    const changesFor = async (seed) => {
      const { post, get, rest, state, stop } = await api(t, options);
      t.like(await post('events/random', { seed, count: 40 }), { code: 200, error: undefined });
      t.is((await get('history')).total, 41);
      const { text } = await rest('GET', '?deep');
      await stop();
      // A start validates the whole configuration.
      await api(t, { ...options, state });
      return text;
    };
    const first = await changesFor(1);
    t.is(await changesFor(1), first);
    t.not(await changesFor(2), first);
  });
}

test('random at a rate goes on in the background', async (t) => {
  const { post, get, status } = await api(t);
  await post('events/random', { rate: 100, count: 5 });
  await eventually(async () => (await status()).conditions.length === 0);
  t.is((await get('history')).total, 6);
});
