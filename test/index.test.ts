import { readdirSync, readFileSync } from 'node:fs';
import test from 'ava';
import * as library from '../src/index.js';
import { fileWith, folderWith, projectPath } from './support/files.js';
import { connect, run } from './support/lab.js';

test('the library exports one function', (t) => t.deepEqual(Object.keys(library), ['startLab']));

test("the manual's example runs, ends by itself, and leaves no file", async (t) => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(projectPath('docs/lab.md'), 'utf8'));
  const scratch = folderWith();
  const outcome = await run(process.execPath, ['--input-type=module'], {
    input: example,
    cwd: projectPath('.'),
    env: { TMPDIR: scratch },
  });
  t.deepEqual(outcome, { status: 0, stdout: 'site-created gui\n', stderr: '' });
  t.deepEqual(readdirSync(scratch), []);
});

test('each device has its own faults and history, and a refusal says why', async (t) => {
  const lab = await library.startLab({ devices: 2 });
  t.teardown(() => lab.stop());
  const [first, second] = lab.devices;
  await second.addFault('error', { tag: 'in-use' });
  const [one, two] = [await connect(t, first.port), await connect(t, second.port)];
  t.deepEqual(
    [await one.outcome('<discard-changes/>'), await two.outcome('<discard-changes/>')],
    ['ok', 'in-use'],
  );
  await second.clearFaults();
  t.is(await two.outcome('<discard-changes/>'), 'ok');
  t.is(await first.inject('link-down'), undefined);
  const file = fileWith('event.json', '{"netconf-session-start":{"username":"a","session-id":7}}');
  await one.ok('<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0"/>');
  t.is(await first.inject('notification', { file }), undefined);
  t.is((await one.receive()).value('session-id'), '7');
  t.deepEqual([await first.inject('site-created')], await first.history({ limit: 1 }));
  t.is((await second.history()).length, 1);
  await t.throwsAsync(first.inject('site-creatd'), { message: /did you mean "site-created"/ });
  await lab.stop();
});

test('stop leaves no handle open, whatever is under way', async (t) => {
  const script = `
    import { connect } from 'node:net';
    import { startLab } from 'vts-sim';
    await startLab({ config: 'missing.xml' }).catch(() => console.log('refused'));
    const lab = await startLab();
    const [device] = lab.devices;
    await device.inject('random', { rate: 100 });
    await device.addFault('hold-lock');
    connect(device.port, lab.host).on('error', () => {}).resume();
    const failover = device.inject('ha-failover', { ms: 100000 }).catch(() => {});
    await device.history();
    await lab.stop();
    await failover;`;
  const outcome = await run(process.execPath, ['--input-type=module'], {
    input: script,
    cwd: projectPath('.'),
    timeout: 90_000,
  });
  t.deepEqual(outcome, { status: 0, stdout: 'refused\n', stderr: '' });
});
