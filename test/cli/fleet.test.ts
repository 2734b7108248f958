import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createConnection } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { inEast, inTenants, inTopology } from '../bench/workloads.js';
import { editConfig } from '../support/client.js';
import { fileWith } from '../support/files.js';
import { api, uuid } from '../support/http.js';
import { CLI, cli, connect, FREE_PORTS, newState, run, serve } from '../support/lab.js';

async function fleet(t, devices, options = {}) {
  const started = await api(t, { devices, ...options });
  return { ...started, cli: (words, options?) => cli([...words, '--state', started.state], options) };
}

test('the ready event lists every device', async (t) => {
  const { ready } = await serve(t, { args: ['--json', '--devices', '3', '--first-device', '0'] });
  t.deepEqual(
    ready.devices,
    ready.devices.map(({ port }, index) => ({ name: `vtc-${index}`, port })),
  );
  t.is(new Set(ready.devices.map(({ port }) => port)).size, 3);
});

test('the banner of a large fleet is short', async (t) => {
  const { stdout } = await serve(t, {
    args: ['--devices', '50'],
    isReady: (line) => line.includes('inject site-created --device vtc-1'),
  });
  t.regex(stdout, /device vtc-1\).*48 more.*device vtc-50\).*\/devices\/vtc-1\/api\/running/s);
  t.true(stdout.split('\n').length < 30);
});

test('a command that needs one device of a fleet says so', async (t) => {
  const { cli } = await fleet(t, 2);
  for (const [words, message] of [
    ['inject site-created', /2 devices; name one with --device or give --all/],
    ['history', /2 devices; name one with --device \(/],
    ['drill run gui-edit --running', /2 devices; name one with --device/],
    ['reset --all --device vtc-1', /not both/],
    ['inject site-craeted --all', /did you mean "site-created"/],
  ]) {
    const { status, stdout, stderr } = await cli(words.split(' '));
    t.regex(stderr, message);
    t.deepEqual([status, stdout], [2, '']);
  }
  t.like(await cli(['reset'], { env: { VTS_SIM_ALL: 'true' } }), { status: 2 });
});

test('--all reports for each device, and exits with 1 if any refused', async (t) => {
  const { cli } = await fleet(t, 3);
  t.like(await cli(['fault', 'add', 'hold-lock', '--device', 'vtc-2']), { status: 0 });
  const { status, stdout } = await cli(['inject', 'site-created', 'name=north', '--all']);
  t.regex(stdout, /^vtc-1: created .*\nvtc-2: refused: .*\nvtc-3: created .*\n1 of 3 devices refused\.\n$/);
  t.is(status, 1);
  const cleared = await cli(['fault', 'clear', '--all', '--json'], { env: { VTS_SIM_DEVICE: 'vtc-1' } });
  t.deepEqual(
    JSON.parse(cleared.stdout).devices.map(({ faults }) => faults.length),
    [0, 1, 0],
  );
  t.like(await cli(['reset', '--all']), { status: 0 });
});

test('the status of a fleet is a summary, with detail for the devices that need a look', async (t) => {
  const { cli, devices, post } = await fleet(t, 30);
  for (const { port } of devices.slice(0, 3)) await (await connect(t, port)).config();
  await post('events/site-created?device=vtc-2', { name: 'north' });
  await post('faults/hang?device=vtc-30');
  const { stdout } = await cli(['status']);
  t.regex(
    stdout,
    /^30 devices: 2 in sync, 1 OUT OF SYNC, 27 not yet synced; 1 with faults; 3 with sessions\n/,
  );
  t.deepEqual(stdout.match(/vtc-\d+/g), ['vtc-2', 'vtc-30']);
  t.regex(stdout, /added site "north".*fault 1 +hang/s);
  await post('all/faults/delay');
  const many = (await cli(['status'])).stdout;
  t.is(many.match(/ on port /g).length, 10);
  t.regex(many, /with --device: vtc-11, .* and 8 more\.\n$/);
});

test('a drill plays on one device of a running fleet, REST steps too', async (t) => {
  const { cli, get } = await fleet(t, 2);
  const drill = fileWith(
    'rest.yaml',
    `title: A write over REST
steps:
  - rest: POST /api/running/vts-service/sites
    body: { site: { id: ${uuid(1)}, name: north } }
    expect: { status: 201 }
  - controller: check-sync
    expect: { result: out-of-sync }
`,
  );
  const { status, stdout, stderr } = await cli(['drill', 'run', drill, '--running', '--device', 'vtc-2']);
  t.is(status, 0, stdout + stderr);
  t.regex(stderr, /rollback --to 1 --device vtc-2/);
  t.deepEqual(
    (await get('status')).devices.map(({ lastChange }) => lastChange.source),
    ['system', 'rest'],
  );
});

test('onboarding lists a fleet, with the ned-id that each device needs', async (t) => {
  const devices = async (...words) => {
    const { stdout, stderr } = await cli(['ned', 'onboarding', ...words]);
    const found = stdout.matchAll(/device (\S+) address .* port (\d+) .* ned-id (.*)/g);
    return stderr || Array.from(found, (match) => match.slice(1).join(' '));
  };
  t.deepEqual(await devices('--devices', '2', '--first-device', '5', '--ned-id', 'x'), [
    'vtc-5 2022 x',
    'vtc-6 2023 x',
  ]);
  const lab = fileWith('lab.yaml', 'devices: [{ name: a }, { name: b, port: 3000, ned: b.tgz }]');
  t.deepEqual(await devices('--lab', lab, '--ned-id', 'x'), ['a 2022 vts-sim-nc-2.6', 'b 3000 x']);
  t.regex(await devices('--lab', lab), /b has modules of its own/);
});

const withFiles = (limit) => ['sh', '-c', `ulimit -n ${limit} && exec "$@"`, 'sh'];
const testOnLinux = process.platform === 'linux' ? test : test.skip;

testOnLinux('too low a limit on open files is refused with what to raise', async (t) => {
  const state = newState();
  const [program, ...words] = [...withFiles(512), process.execPath, CLI, 'serve', '--devices', '600'];
  const { status, stderr } = await run(program, [...words, ...FREE_PORTS, '--state', state]);
  t.regex(stderr, /^vts-sim: .* 512 files, which is too few for 600 devices; .*ulimit -n 2048 .*\n$/);
  t.is(status, 2);
  t.false(existsSync(state));
});

testOnLinux('so is a limit that is too low even to load the program', async (t) => {
  // Node itself needs about 20 files. The first limit is met in loading the commands, the second in loading the lab.
  for (const limit of [26, 80]) {
    const [program, ...words] = [...withFiles(limit), process.execPath, CLI, 'serve', '--devices', '100'];
    const { status, stderr } = await run(program, [...words, ...FREE_PORTS, '--state', newState()]);
    t.regex(stderr, /^vts-sim: .*; raise the hard limit on open files: .*\n$/);
    t.is(status, 2);
  }
});

testOnLinux('running out of files while serving says what to raise, and the lab goes on', async (t) => {
  const served = await serve(t, { prefix: withFiles(512), args: ['--json', '--empty', '--devices', '400'] });
  const client = await connect(t, served.port);
  const sockets = served.ready.devices
    .slice(0, 120)
    .map(({ port }) => createConnection(port, '127.0.0.1').on('error', () => undefined));
  t.teardown(() => sockets.forEach((socket) => socket.destroy()));
  await Promise.any(sockets.map((socket) => once(socket.resume(), 'close')));
  while (!served.stderr.includes('cannot accept')) await sleep(10);
  t.regex(served.stderr, /too few to sync 400 devices at once.*cannot accept more connections: .*ulimit -n/s);
  await t.notThrowsAsync(client.config());
});

test('status --check fails once a controller is out of sync, and status alone does not', async (t) => {
  const { cli, port, post } = await fleet(t, 2);
  await (await connect(t, port)).config();
  t.like(await cli(['status', '--check']), { status: 0 });
  await post('events/site-created?device=vtc-1', { name: 'north' });
  t.like(await cli(['status', '--check']), { status: 1 });
  t.like(await cli(['status']), { status: 0 });
});

test('a copy that differs silently is not called in sync, and fails status --check', async (t) => {
  const { cli, port } = await fleet(t, 2, { autoConfig: true });
  const nso = await connect(t, port);
  await nso.config();
  const network = `<networks><network><id>${uuid(1)}</id><name>cache</name></network></networks>`;
  await nso.ok(editConfig('running', inEast(inTenants(inTopology('shop', network)))));
  const { status, stdout } = await cli(['status', '--check']);
  t.regex(stdout, /^2 devices: 1 DIFFERS SILENTLY, 1 not yet synced/);
  t.is(status, 1);
  const advised = /see vts-sim (.*)/.exec(stdout)[1].split(' ');
  t.regex((await cli(advised)).stdout, /^vtc-1: admin@127\.0\.0\.1 .*\n\+ /s);
});
