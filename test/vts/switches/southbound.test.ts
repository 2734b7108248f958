import test from 'ava';
import { SHOP } from '../../support/http.js';
import { switchLab, VTS, WEB, WEB_SUBNET } from '../../support/switches.js';

const LEAF = '/devices/device/east-leaf-1';
const STRAY_NAME = { path: 'vlan/vlan-list/1001/name', value: 'stray' };

test('a switch that is down falls behind, stays so through a restart, and catches up', async (t) => {
  const first = await switchLab(t);
  await first.post('events/link-down');
  for (const name of ['x', 'y']) await first.must('PATCH', WEB, { name });
  await first.stop();
  const { report, config, post } = await switchLab(t, { state: first.state });
  t.like(await report('east-leaf-2'), {
    differs: true,
    adminState: 'southbound-locked',
    missed: [' vlan 1001', '-  name web', '+  name y'],
  });
  t.regex(await config('east-leaf-2'), /name web/);
  t.regex(await config('east-leaf-1'), /name y/);
  await post('events/link-up');
  t.like(await report('east-leaf-2'), { differs: false, adminState: 'unlocked' });
});

test('admin-state is obeyed, and a pair needs one member that can take a change', async (t) => {
  const { write, setState, report, post } = await switchLab(t);
  const rename = (name) => write('PATCH', WEB, { name });
  await setState('east-leaf-1', 'locked');
  t.is(await rename('x'), 'device-locked');
  await setState('east-leaf-1', 'southbound-locked');
  t.is(await rename('x'), 'ok');
  await post('events/link-down', { device: 'east-leaf-1' });
  await post('events/link-up');
  t.true((await report('east-leaf-1')).differs);
  await post('events/link-down', { device: 'east-leaf-2' });
  t.is(await rename('y'), 'device-unreachable');
  await post('events/link-up');
  await setState('east-leaf-2', 'southbound-locked');
  t.is(await rename('y'), 'device-unreachable');
  await setState('east-leaf-1', 'unlocked');
  t.false((await report('east-leaf-1')).differs);
});

test('a switch that was edited refuses changes, also after a restart, until its sync-to', async (t) => {
  const first = await switchLab(t);
  t.like(await first.post('events/switch-edit', STRAY_NAME), { code: 200, change: null });
  await first.stop();
  const { write, call, report } = await switchLab(t, { state: first.state });
  t.is(await write('PATCH', WEB, { name: 'x' }), 'device-out-of-sync');
  t.is(await write('PATCH', LEAF, { port: 22 }), 'ok');
  t.deepEqual(await call(LEAF, 'check-sync'), { result: 'out-of-sync' });
  t.regex((await call(LEAF, 'compare-config')).diff, /- +name web;\n\+ +name stray;/);
  t.is(
    (await call(LEAF, 'sync-to', { 'dry-run': { outformat: 'native' } })).native.device[0].data,
    'vlan 1001\n  name web\n',
  );
  t.true((await report('east-leaf-1')).differs);
  t.like((await call('/devices', 'sync-to', { device: ['east-leaf-1'] }))['sync-result'], [{ result: true }]);
  t.false((await report('east-leaf-1')).differs);
  t.is(await write('PATCH', WEB, { name: 'x' }), 'ok');
});

test('after sync-from the service is out of sync, and re-deploy mends it', async (t) => {
  const { call, post, report, read } = await switchLab(t);
  const inSync = async () => [
    (await call(WEB_SUBNET, 'check-sync'))['in-sync'],
    (await call(WEB_SUBNET, 'deep-check-sync'))['sync-result']['local-node']['in-sync'],
  ];
  await post('events/switch-edit', { path: 'vlan/vlan-list/1001', operation: 'delete' });
  t.deepEqual(await inSync(), [true, false]);
  t.deepEqual(await call(LEAF, 'sync-from'), { result: true });
  t.deepEqual([await inSync(), await call(LEAF, 'check-sync')], [[false, false], { result: 'in-sync' }]);
  t.is(await read(`${LEAF}/config/nx:vlan/vlan-list/1001`), 404);
  const { native } = await call(WEB_SUBNET, 're-deploy', { 'dry-run': { outformat: 'native' } });
  t.deepEqual(native.device, [{ name: 'east-leaf-1', data: 'vlan 1001\n  name web\n  vn-segment 10001\n' }]);
  t.is(await call(WEB_SUBNET, 're-deploy'), 204);
  t.deepEqual([await inSync(), (await report('east-leaf-1')).differs], [[true, true], false]);
});

test('with out-of-sync-commit-behaviour accept, a change overwrites the edit that it meets', async (t) => {
  const { must, post, report } = await switchLab(t);
  await post('events/switch-edit', STRAY_NAME);
  await must('PATCH', '/devices/global-settings', { 'out-of-sync-commit-behaviour': 'accept' });
  await must('PATCH', WEB, { name: 'x' });
  t.false((await report('east-leaf-1')).differs);
});

test('a re-deploy that misses a switch locks it, and one that no member can take fails', async (t) => {
  const { call, post, report, status } = await switchLab(t);
  await call(WEB_SUBNET, 'un-deploy');
  await post('events/link-down');
  await call(WEB_SUBNET, 're-deploy');
  t.is((await status()).lastChange.action, 'southbound lock of east-leaf-2');
  t.deepEqual((await report('east-leaf-2')).missed, [' interface Vlan1001', '+  ip address 203.0.113.33/27']);
  await post('events/link-down', { device: 'east-leaf-1' });
  t.is(await call(WEB_SUBNET, 'un-deploy'), 'device-unreachable');
});

test('switch-edit refuses what a switch cannot hold, and reset undoes the rest', async (t) => {
  const { post, status } = await switchLab(t);
  for (const parameters of [
    { device: 'nobody' },
    { path: 'vlan/nothing' },
    { path: 'vlan/vlan-list/1/vn-segment', value: 'x' },

    { path: 'vlan' },
    { path: '' },
    { value: 'x' },
  ]) {
    t.is((await post('events/switch-edit', parameters)).code, 400, JSON.stringify(parameters));
  }
  t.is((await post('events/switch-edit', { path: 'vlan/vlan-list/9', operation: 'delete' })).code, 409);
  for (const device of ['east-leaf-1', 'east-vtsr-1']) await post('events/switch-edit', { device });
  t.is((await status()).conditions.length, 2);
  await post('reset');
  t.deepEqual((await status()).conditions, []);
});

test('an entry that VTS deletes takes along what someone else has set in it', async (t) => {
  const { call, post, must, status, report } = await switchLab(t);
  await post('events/switch-edit', { path: 'vlan/vlan-list/1001/shutdown' });
  await call(LEAF, 'sync-from');
  await must('PATCH', '/devices/global-settings', { 'out-of-sync-commit-behaviour': 'accept' });
  await post('events/switch-edit', { path: 'vlan/vlan-list/1001/template/stray' });
  await must('DELETE', `${VTS}/trunks`);
  await must('DELETE', `${SHOP}/ports`);
  t.deepEqual([(await report('east-leaf-1')).diff, (await status()).conditions], [[], []]);
});
