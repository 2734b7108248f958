import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Models } from '../../src/lab/models.js';
import { GET_TRANSACTION_ID, getConfig, lock } from '../support/client.js';
import { strictLog } from '../support/device.js';
import { fileWith, model, projectPath } from '../support/files.js';
import { close, holdPorts, hostKey } from '../support/fleet.js';
import { api } from '../support/http.js';
import { withSharedKeys } from '../support/keys.js';
import { connect, lab, newState } from '../support/lab.js';

const SITE = projectPath('fixtures/new-site.xml');
const changeCounts = async ({ get }) =>
  Object.fromEntries((await get('status')).devices.map(({ name, lastChange }) => [name, lastChange.number]));

test('devices are numbered on consecutive ports, from any first number', async (t) => {
  const { first, servers } = await holdPorts(t, 3);
  await Promise.all(servers.map(close));
  const { devices } = await lab(t, { devices: 3, firstDevice: 1001, port: first });
  t.deepEqual(
    devices.map(({ name, port }) => [name, port - first]),
    [
      ['vtc-1001', 0],
      ['vtc-1002', 1],
      ['vtc-1003', 2],
    ],
  );
  for (const { port } of devices) t.is((await connect(t, port)).id, '1');
});

test('each device has its own data, locks, id and history', async (t) => {
  const fleet = await api(t, { devices: 2 });
  const [one, two] = await Promise.all(fleet.devices.map(({ port }) => connect(t, port)));
  const before = await one.config();
  await one.ok(lock('running'));
  t.like(await fleet.post('events/site-created?device=vtc-1'), { code: 409 });
  t.like(await fleet.post('events/site-created?device=vtc-2'), { code: 200 });
  t.deepEqual(await one.config(), before);
  t.notDeepEqual(await two.config(), before);
  t.deepEqual(await changeCounts(fleet), { 'vtc-1': 1, 'vtc-2': 2 });
  const [first, second] = (await fleet.get('status')).devices;
  t.not(first.transactionId, second.transactionId);
});

test('a state keeps the devices that are not served, and takes new ones', async (t) => {
  const first = await api(t, { devices: 3 });
  await first.post('events/site-created?device=vtc-3');
  await first.stop();
  const { state } = first;
  await (await lab(t, { state })).stop();
  const larger = await api(t, { state, devices: 4, empty: true });
  t.deepEqual(await changeCounts(larger), { 'vtc-1': 1, 'vtc-2': 1, 'vtc-3': 2, 'vtc-4': 1 });
  const sites = async (name) =>
    (await larger.get(`values?device=${name}&xpath=/vts-service/sites/site`)).nodes.length;
  t.deepEqual([await sites('vtc-2'), await sites('vtc-3'), await sites('vtc-4')], [2, 3, 0]);
});

for (const [option, name, content] of [
  ['nacm', 'ietf-netconf-acm:nacm', { 'write-default': 'permit' }],
  ['nmda', 'ietf-subscribed-notifications:filters', { 'stream-filter': [{ name: 'f' }] }],
]) {
  test(`a state with ${name} names --${option}, and opens without it once that is deleted`, async (t) => {
    const options = { yang: [model('wire-cases')], state: newState() };
    const config = fileWith('config.json', JSON.stringify({ [name]: content }));
    const first = await lab(t, { ...options, config, [option]: true });
    const controller = await connect(t, first.port);
    await controller.rpc(getConfig('running'));
    await controller.rpc(GET_TRANSACTION_ID);
    await first.stop();
    const message = new RegExp(`serve vtc-1 with --${option}, and delete /${name.split(':')[1]} before`);
    await t.throwsAsync(lab(t, options), { message });

    const second = await api(t, { ...options, [option]: true });
    t.like(await second.http('DELETE', `/restconf/data/${name}`), { code: 204 });
    await second.stop();
    const { get } = await api(t, options);
    t.like(await get('status'), { devices: [{ controllers: [{ inSync: false, isCopyKnown: false }] }] });
    t.regex((await get('diff')).error.message, /the copy of admin@127.0.0.1 is not known/);
  });
}

test('a start that fails on its last port frees the others, and keeps only the old devices', async (t) => {
  const old = await api(t);
  await old.post('events/site-created');
  await old.stop();
  const { first, servers } = await holdPorts(t, 3);
  await Promise.all(servers.slice(0, 2).map(close));
  const options = { state: old.state, devices: 3, port: first };
  await t.throwsAsync(lab(t, options), { message: new RegExp(`:${first + 2}: address already in use`) });
  await close(servers[2]);
  const next = await api(t, { ...options, empty: true });
  t.deepEqual(await changeCounts(next), { 'vtc-1': 2, 'vtc-2': 1, 'vtc-3': 1 });
  t.deepEqual((await next.get('values?device=vtc-2&xpath=/vts-service/sites/site')).nodes, []);
});

test('a bad configuration of one device leaves none of them made', async (t) => {
  const state = newState();
  const withLast = (entry) => fileWith('lab.yaml', `devices: [{name: a}, {name: b, ${entry}}]`);
  await t.throwsAsync(lab(t, { state, lab: withLast('config: absent.xml') }), { message: /absent\.xml/ });
  t.true((await lab(t, { state, lab: withLast('empty: true') })).isNew);
});

test('ports that cannot all be had are refused before a state is made', async (t) => {
  const state = newState();
  await t.throwsAsync(lab(t, { state, devices: 7, port: 65_530 }), { message: /go past 65535/ });
  await t.throwsAsync(lab(t, { state, devices: 9, port: 8880, httpPort: 8888 }), {
    message: /port 8888 is that of vtc-9/,
  });
  t.throws(() => readdirSync(state), { code: 'ENOENT' });
});

test('a fleet shares its host keys until one is changed, which lasts', async (t) => {
  const keysOf = ({ devices }) => Promise.all(devices.map(({ port }) => hostKey(t, port)));
  const fleet = await api(t, { devices: 3 });
  const [shared, ...others] = await keysOf(fleet);
  t.deepEqual(others, [shared, shared]);
  await fleet.post('events/host-key-changed?device=vtc-2');
  const after = await keysOf(fleet);
  t.deepEqual(
    after.map((key) => key === shared),
    [true, false, true],
  );
  await fleet.stop();
  const again = await api(t, { state: fleet.state, devices: 3 });
  t.deepEqual(await keysOf(again), after);
  await again.post('all/events/host-key-changed');
  for (const key of await keysOf(again)) t.false(after.includes(key));
});

test('a failover closes one port only', async (t) => {
  const { devices, post } = await api(t, { devices: 2 });
  const [one, two] = await Promise.all(devices.map(({ port }) => connect(t, port)));
  post('events/ha-failover?device=vtc-1', { ms: 100_000 }).catch(() => undefined);
  await one.ended;
  await t.throwsAsync(connect(t, devices[0].port), { code: 'ECONNREFUSED' });
  await two.ok(lock('running'));
  await connect(t, devices[1].port);
});

test('equal models compile once, and equal configurations load once', (t) => {
  const models = new Models(() => () => undefined);
  const yang = model('bench-fabric');
  t.is(models.modelOf({ yang: [yang] }), models.modelOf({ yang: [yang.replace('/models/', '/models/./')] }));
  const { schema } = models.modelOf({});
  t.is(models.modelOf({ autoConfig: true }).schema, schema);
  t.true(models.modelOf({ autoConfig: true }).autoConfig);
  t.not(models.modelOf({ yang: [yang] }).schema, schema);
  t.not(models.modelOf({ transactionMode: 'startup' }).schema, schema);
  const tree = models.firstConfigurationOf({ config: SITE });
  t.is(models.firstConfigurationOf({ config: SITE, autoConfig: true }), tree);
  t.not(models.firstConfigurationOf({}), tree);
  t.not(models.firstConfigurationOf({}), models.firstConfigurationOf({ empty: true }));
});

test('three hundred devices are all synced at once', async (t) => {
  t.timeout(300_000);
  const { devices, get } = await api(t, { devices: 300, config: SITE });
  const clients = await Promise.all(devices.map(({ port }) => connect(t, port)));
  const copies = await Promise.all(clients.map((client) => client.config()));
  t.regex(JSON.stringify(copies[0]), /south/);
  t.deepEqual(copies, Array(300).fill(copies[0]));
  t.deepEqual(
    (await get('status')).devices.map(({ sessions, controllers }) => [
      sessions.length,
      controllers[0].inSync,
    ]),
    Array(300).fill([1, true]),
  );
});

test('a record of checked modules that cannot be read or written does not stop the lab', async (t) => {
  const warningsAfter = async (spoil) => {
    const [state, warnings] = [await withSharedKeys(newState()), []];
    spoil(join(state, 'checked-modules.json'));
    const log = { ...strictLog(t), warn: (_, message) => warnings.push(message) };
    await lab(t, { state, log, yang: [model('constraints')] });
    return warnings.join('\n');
  };
  t.is(await warningsAfter((file) => writeFileSync(file, '{"cut')), '');
  t.regex(await warningsAfter((file) => mkdirSync(file)), /checked-modules.json: cannot be written/);
});
