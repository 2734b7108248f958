import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import test from 'ava';
import { messageOf } from '../../src/cli/error-message.js';
import { lock } from '../support/client.js';
import { fileWith, model, projectPath } from '../support/files.js';
import { cli, connect, FREE_PORTS, lab, newState, serve } from '../support/lab.js';
import { moduleText } from '../support/schemas.js';

function assertOneLine(t, { status, stdout, stderr }, expectedStatus, cause) {
  t.regex(stderr, /^vts-sim: .*\n$/);
  t.regex(stderr, cause);
  t.deepEqual([status, stdout], [expectedStatus, '']);
}

test('serve prints the address, the login, the fingerprints and the onboarding commands', async (t) => {
  const { stdout, kill, state } = await serve(t, {
    args: [],
    state: newState(),
    isReady: (line) => line.includes('inject site-created'),
  });
  const [, port] = /NETCONF +127\.0\.0\.1:(\d+)/.exec(stdout);
  t.regex(stdout, /Login +admin \/ admin/);
  for (const algorithm of ['ssh-rsa', 'ssh-ed25519']) {
    t.regex(stdout, new RegExp(`${algorithm} +([0-9a-f]{2}:){15}[0-9a-f]{2}\n`));
  }
  t.regex(
    stdout,
    new RegExp(
      `set devices device vtc-1 address 127.0.0.1 port ${port} .*device vtc-1 ssh fetch-host-keys.*sync-from.*--c-style --port ${port}\n`,
      's',
    ),
  );
  t.is(await kill('SIGTERM'), 0);
  t.false(existsSync(join(state, 'control.json')));
});

test("options come from the environment too, and a password of one's own is printed nowhere", async (t) => {
  const env = {
    VTS_SIM_PASSWORD: 'hunter2',
    VTS_SIM_USER: 'nso',
    VTS_SIM_JSON: 'false',
    VTS_SIM_LOG_LEVEL: 'debug',
  };
  const served = await serve(t, { args: [], env, isReady: (line) => line.includes('inject site-created') });
  const port = Number(/127\.0\.0\.1:(\d+)/.exec(served.stdout)[1]);
  await t.throwsAsync(connect(t, port, { username: 'hunter2' }));
  await connect(t, port, { username: 'nso', password: 'hunter2' });
  await served.kill('SIGINT');
  t.regex(served.stderr, /wrong user or password.*session started/s);
  t.notRegex(served.stdout + served.stderr, /hunter2/);
});

test('a variable that is set for one command does not break another with an option of that name', async (t) => {
  const { state } = await lab(t);
  const env = { VTS_SIM_STATE: state, VTS_SIM_JSON: '1' };
  await cli(['inject', 'site-created'], { env });
  const changesWith = async (limit) =>
    JSON.parse((await cli(['history'], { env: { ...env, VTS_SIM_LIMIT: limit } })).stdout).changes.length;
  t.deepEqual(await Promise.all(['sessions=100', '1'].map(changesWith)), [2, 1]);
  const validate = await cli(['validate', '--yang', model('events')], { env: { VTS_SIM_LIMIT: '1' } });
  t.is(validate.status, 0, validate.stderr);
  const onboarding = await cli(['ned', 'onboarding'], { env: { VTS_SIM_HOST: '0.0.0.0' } });
  t.regex(onboarding.stdout, / address 127\.0\.0\.1 /);
  const all = await cli(['controller', 'check-sync', '--all', '--cdb', newState()], {
    env: { VTS_SIM_PORT: '0' },
  });
  assertOneLine(t, all, 2, /onboard/);
});

test('replay takes --device and --strict from the environment', async (t) => {
  t.regex((await cli(['replay', '--help'])).stdout, /VTS_SIM_DEVICE.*VTS_SIM_STRICT/s);
});

test('a key or certificate that is empty, or of the wrong kind, is named', async (t) => {
  const { state, httpUrl, port } = await lab(t);
  const [empty, certificate] = [fileWith('empty.pem', ''), join(state, 'tls_cert.pem')];
  const status = ['status', '--url', httpUrl];
  const cases = [
    [[...status, '--ca', empty], /empty\.pem: is empty, and should hold a certificate/],
    [[...status, '--ca', join(state, 'tls_key.pem')], /tls_key\.pem: is not a certificate/],
    [[...status, '--client-cert', empty], /empty\.pem: is empty/],
    [
      [...status, '--client-cert', certificate, '--client-key', empty],
      /empty\.pem: is not the .* private key/,
    ],
    [['drill', 'run', 'onboarding', '--nso', httpUrl, '--nso-ca', empty], /empty\.pem: is empty/],
    [['clone', '--out', newState(), '--port', `${port}`, '--identity', empty], /empty\.pem: is empty/],
  ];
  await Promise.all(cases.map(async ([words, cause]) => assertOneLine(t, await cli(words), 2, cause)));
});

test('an error of the system is named with its file, and only our own are called internal', (t) => {
  const messageFrom = (fail) => messageOf(t.throws(fail));
  t.is(
    messageFrom(() => readdirSync('absent')),
    'absent: no such file or directory',
  );
  t.regex(
    messageFrom(() => createRequire(import.meta.url)('./absent')),
    /^a part of the program is missing.*absent'$/,
  );
  t.is(messageOf(new TypeError('x is undefined')), 'internal error: x is undefined');
});

for (const [fault, [args, cause]] of Object.entries({
  'a bad port': [['--port', '70000'], /--port.*from 0 to 65535/],
  'an unknown option': [['--prot', '1'], /unknown option '--prot'.*Did you mean --port/],
  'options that exclude each other': [['--empty', '--config', 'x'], /cannot be used with/],
  'the default password off loopback': [['--host', '0.0.0.0'], /needs a password of your own/],
  'a missing file': [['--config', 'absent.xml'], /absent\.xml: cannot be read: no such file/],
  'a bad configuration': [
    ['--config', fileWith('bad.xml', '\n<devices xmlns="urn:vts-sim:yang:vts-devices"><device/></devices>')],
    /bad\.xml:2: .*lacks its key name/,
  ],
  'a bad module': [
    ['--yang', fileWith('m.yang', moduleText('leaf a { type strng; }'))],
    /m\.yang:2: there is no type strng/,
  ],
  'a state that is a file': [['--state', fileWith('file', '')], /--state needs a folder/],
})) {
  test(`serve with ${fault} says so in one line`, async (t) => {
    assertOneLine(t, await cli(['serve', '--state', newState(), ...FREE_PORTS, ...args]), 2, cause);
  });
}

test('a port in use is named, and the state stays new', async (t) => {
  const { port } = await lab(t);
  const state = newState();
  for (const option of ['--port', '--http-port']) {
    const { status, stderr } = await cli(['serve', '--state', state, ...FREE_PORTS, option, `${port}`]);
    assertOneLine(
      t,
      { status, stderr, stdout: '' },
      2,
      new RegExp(`127.0.0.1:${port}: address already in use; choose another ${option}`),
    );
  }
  t.is(await (await connect(t, (await lab(t, { state, empty: true })).port)).config(), '');
});

test('a refusal exits with 1, and a command that cannot run with 2', async (t) => {
  const { port, state } = await lab(t);
  assertOneLine(t, await cli(['inject', 'site-created', 'north', '--state', state]), 2, /NAME=VALUE/);
  assertOneLine(
    t,
    await cli(['inject', 'flood', '--state', state]),
    2,
    /"flood" is not a known event; there are: site-created/,
  );
  assertOneLine(t, await cli(['status', '--state', newState()]), 2, /no lab is running/);
  await (await connect(t, port)).ok(lock('running'));
  assertOneLine(
    t,
    await cli(['inject', 'site-created', '--state', state]),
    1,
    /running is locked by user admin/,
  );
  t.like(JSON.parse((await cli(['reset', '--json', '--state', state])).stdout), { error: { tag: 'in-use' } });
});

test('an event says which node other modules lack', async (t) => {
  const { state } = await lab(t, { yang: [model('wire-cases')] });
  assertOneLine(
    t,
    await cli(['inject', 'site-created', '--state', state]),
    2,
    /the loaded modules have no vts-service/,
  );
});

test('history, diff, rollback and reset work from the state folder alone', async (t) => {
  const { state } = await lab(t);
  const output = async (...args) => (await cli([...args, '--state', state])).stdout;
  t.regex(
    await output('inject', 'site-created', 'name=north', 'description=a=b \u009b'),
    /^vtc-1: created site "north" \(change 2, /,
  );
  t.regex(await output('diff', '2'), /^\+ +description "a=b \\u009b";$/m);
  t.regex(await output('rollback'), /rolled back to change 1 \(change 3/);
  t.regex(
    await output('history', '--limit', '2'),
    /^change 3 .* rollback to 1 by admin via control\n.*\nchange 2 .*1 older change not shown/s,
  );
  t.is(await output('diff', '1', '3'), 'vtc-1: change 1 to change 3: no difference\n');
  t.regex(await output('reset'), /running is unchanged/);
});

test('a remote lab needs its login, and its certificate or --insecure', async (t) => {
  const { httpUrl, state } = await lab(t, { password: 'hunter2' });
  const status = (...args) => cli(['status', '--url', httpUrl, '--state', newState(), ...args]);
  assertOneLine(t, await status('--password', 'hunter2'), 2, /self-signed certificate.*--ca/);
  assertOneLine(t, await status('--insecure'), 2, /the user or password is wrong/);
  t.regex(
    (await status('--password', 'hunter2', '--ca', join(state, 'tls_cert.pem'))).stdout,
    /^vtc-1 on port/,
  );
});

test('validate reports every error with its line and path', async (t) => {
  t.like(await cli(['validate', projectPath('fixtures/demo-fabric.xml')]), { status: 0, stderr: '' });
  const file = fileWith('c.xml', '<top xmlns="urn:t">\n<mtu>x</mtu>\n<vni>1</vni></top>');
  const { status, stdout } = await cli(['validate', '--yang', model('wire-cases'), file]);
  t.is(status, 1);
  t.regex(
    stdout,
    /c\.xml:2: \/wire-cases:top\/mtu: .*\n.*c\.xml:3: \/wire-cases:top\/vni: .*\n--lenient .*\ninvalid: 2 errors; more may appear once these are fixed\n$/,
  );
  const module = fileWith('m.yang', moduleText('leaf a;'));
  t.like(JSON.parse((await cli(['validate', '--json', '--yang', module])).stdout), {
    valid: false,
    complete: false,
    errors: [{ file: module, line: 2 }],
    faults: [{ file: module, line: 2 }],
  });
  assertOneLine(t, await cli(['validate', 'absent.xml']), 2, /cannot be read/);
  assertOneLine(t, await cli(['validate', module]), 2, /--yang/);
  assertOneLine(t, await cli(['validate', 'ned.tar.gz']), 2, /--ned/);
});

test('the help of every command has an example', async (t) => {
  const paths: string[][] = [[]];
  for (const path of paths) {
    const { stdout } = await cli([...path, '--help']);
    t.regex(stdout, new RegExp(`Examples?:\n +${['vts-sim', ...path].join(' ')}`));
    const listed = /^Commands:\n(.+?)\n\n/ms.exec(stdout)?.[1] ?? '';
    for (const name of listed.match(/(?<=^ {2})(?!help)[a-z-]+/gm) ?? []) paths.push([...path, name]);
  }
  t.true(paths.some((path) => path.join(' ') === 'fault add'));
});
