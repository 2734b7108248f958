import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { descendantsOf } from '../../src/yang/nodes.js';
import { eventually } from '../support/client.js';
import { fileWith, folderWith, model } from '../support/files.js';
import { CLI, cli, connect, lab } from '../support/lab.js';
import { nedCheck, reportIn } from '../support/ned.js';
import { netconfd } from '../support/netconfd.js';
import { OPENCONFIG_STYLE } from '../support/openconfig-style.js';
import { testWith } from '../support/programs.js';
import { modelSchema, moduleText } from '../support/schemas.js';

const nedOf = (name) => folderWith({ [`${name}.yang`]: readFileSync(model(name)) });
const SMALL = moduleText(`leaf motto { type string; }
  list item { key id; leaf id { type string; } leaf size { type uint8; } } leaf last { type uint8; }`);

/** A lab that serves a NED's modules, with ways to run commands on it and to read it. */
async function served(t, ned = folderWith({ 'm.yang': SMALL }), options = {}) {
  const { port, state } = await lab(t, { yang: ned ? [ned] : [], ...options });
  const client = await connect(t, port);
  const command = async (words) => {
    const { status, stdout, stderr } = await cli([...words.split(' '), '--state', state]);
    t.is(status, 0, stderr);
    return stdout;
  };
  return { ned, port, client, command, before: await client.config() };
}

function start(t, ned, port) {
  const child = spawn(process.execPath, [CLI, 'ned', 'check', ned, '--port', `${port}`, '--write', '--json']);
  t.teardown(() => child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => (output[name] += data));
  const ended = once(child, 'close').then(([status]) => ({ status, ...output, ...reportIn(output.stdout) }));
  return { child, output, ended };
}

test('every kind of node and constraint is reached, as the wire shows', async (t) => {
  for (const name of ['all-types', 'constraints']) {
    const trace = folderWith();
    const { ned, port, client, before } = await served(t, nedOf(name), { trace });
    const { status, coverage, lines: all, stderr } = await nedCheck(ned, port, '--write');
    // NSO's compiler refuses the anydata of all-types, but that is written like any other node.
    const lines = all.filter((line) => !line.endsWith('does not support anydata'));
    const nodes = descendantsOf(modelSchema(name).root);
    const possible = nodes.filter((node) => node.name !== 'impossible');
    t.like(
      coverage,
      { total: nodes.length, reached: possible.length, refusals: 0, restored: true },
      lines.join('\n'),
    );
    t.is(lines.length, nodes.length - possible.length);
    for (const line of lines) t.regex(line, /^warning unreached \/constraints:impossible: .*false\(\)/);
    const wire = readdirSync(trace)
      .map((file) => readFileSync(join(trace, file), 'utf8'))
      .join('');
    const edits = wire.match(/<edit-config>.*?<\/edit-config>/gs).join('');
    for (const node of possible) t.regex(edits, new RegExp(`<${node.name}[ />]`));
    t.regex(stderr, new RegExp(`${nodes.length} of ${nodes.length} nodes tried\n$`));
    t.deepEqual([status, await client.config()], [name === 'all-types' ? 1 : 0, before]);
  }
});

test("every node of a module in OpenConfig's style is reached", async (t) => {
  const { ned, port } = await served(t, folderWith({ 'm.yang': moduleText(OPENCONFIG_STYLE) }));
  const { status, coverage, lines } = await nedCheck(ned, port, '--write');
  t.deepEqual([status, lines, coverage.reached, coverage.refusals], [0, [], coverage.total, 0]);
});

test('a device that refuses the bounds of a type is named with each, and no other leaf', async (t) => {
  const moduleWith = (must) =>
    moduleText(`list item { key id;
      leaf id { type uint16 { range 1..4094; } ${must('. < 4094')} }
      leaf name { type string { length 1..64; pattern "[a-z].*"; } ${must('string-length(.) < 64')} }
      leaf mode { type enumeration { enum a; enum b; enum c; enum d; enum e; } default a; ${must(". != 'e'")} }
      leaf-list level { type int8; ${must('. > -128')} }
      leaf size { type uint8; } }`);
  const { port, client, before } = await served(
    t,
    folderWith({ 'm.yang': moduleWith((text) => `must "${text}";`) }),
  );
  const { findings } = await nedCheck(folderWith({ 'm.yang': moduleWith(() => '') }), port, '--write');
  const refused = findings.filter(({ kind }) => kind === 'type');
  t.deepEqual(refused.map(({ subject, message }) => `${subject}: ${message.split(',')[0]}`).sort(), [
    '/m:item/id: the NED allows 4094',
    '/m:item/level: the NED allows -128',
    '/m:item/mode: the NED allows enum e',
    '/m:item/name: the NED allows a value of length 64',
  ]);
  t.is(await client.config(), before);
});

test('what is set already is written again, except a secret', async (t) => {
  const config = fileWith(
    'c.json',
    JSON.stringify({
      'constraints:probe': { servers: ['a', 'b', 'c'], low: 1, icmp: [null] },
      'constraints:owner': [{ id: 'me' }],
      'constraints:enabled': [null],
      'constraints:password': 'hush',
    }),
  );
  const { ned, port, client, before } = await served(t, nedOf('constraints'), { config });
  const { findings } = await nedCheck(ned, port, '--write');
  t.deepEqual(
    findings.map(({ subject }) => subject),
    ['/constraints:password', '/constraints:impossible'],
  );
  t.is(await client.config(), before);
});

test("a refused node is named with the device's reason, and hides no other", async (t) => {
  const strict = SMALL.replace(
    'leaf size {',
    'leaf size { must "false()" { error-message "no sizes here"; }',
  );
  for (const transactionMode of [
    'running-only',
    'start-trans-running',
    'lock-candidate',
    'candidate-startup',
  ]) {
    const { port } = await served(t, folderWith({ 'm.yang': strict }), { transactionMode });
    const { status, coverage, lines } = await nedCheck(folderWith({ 'm.yang': SMALL }), port, '--write');
    t.like({ status, coverage }, { status: 0, coverage: { total: 5, reached: 4, restored: true } });
    t.regex(
      lines.join('\n'),
      /^warning node \/m:item\/size: only the device has must "false\(\)"\nwarning unreached \/m:item\/size: the device refuses it: .*no sizes here[^\n]*$/,
    );
  }
});

test('data that the NED cannot hold survives', async (t) => {
  const config = fileWith('c.xml', '<last xmlns="urn:m">200</last>');
  const { port, client, before } = await served(t, undefined, { config });
  const ned = folderWith({
    'm.yang': SMALL.replace('last { type uint8;', 'last { type uint8 { range 1..9; }'),
  });
  t.like(await nedCheck(ned, port, '--write'), { status: 1, coverage: { reached: 5 } });
  t.is(await client.config(), before);
});

test('startup and the candidate of another session are left alone', async (t) => {
  const edit = (target) =>
    `<edit-config><target><${target}/></target><config><motto xmlns="urn:m">mine</motto></config></edit-config>`;
  const read = async ({ client }, source) =>
    (await client.rpc(`<get-config><source><${source}/></source></get-config>`)).value('motto');
  const saving = await served(t, undefined, { transactionMode: 'startup' });
  await saving.client.rpc(edit('running'));
  t.is((await nedCheck(saving.ned, saving.port, '--write')).status, 0);
  t.deepEqual([await read(saving, 'running'), await read(saving, 'startup')], ['mine', undefined]);

  const busy = await served(t);
  await busy.client.rpc(edit('candidate'));
  t.like(await nedCheck(busy.ned, busy.port, '--write'), { status: 2, ok: false, coverage: { writes: 0 } });
  t.is(await read(busy, 'candidate'), 'mine');
});

test('a device that takes nothing is a no', async (t) => {
  const { ned, port, command } = await served(t);
  await command('fault add error rpc=edit-config tag=access-denied');
  const { status, lines } = await nedCheck(ned, port, '--write');
  t.deepEqual([status, lines.at(-1)], [1, 'error unreached /: no node could be written']);
});

test('what the device writes by itself is reported, and undone', async (t) => {
  const ned = join(folderWith(), 'ned');
  await cli(['ned', 'export', '--out', ned]);
  const { port, client, before } = await served(t, null, { autoConfig: true });
  const { status, lines } = await nedCheck(ned, port, '--write', '--seed', '3');
  t.is(status, 1);
  t.regex(lines.join('\n'), /^error side-effect .*\/vts-allocated-vni: set to "\d+" by the device/m);
  t.is(await client.config(), before);
});

for (const signal of ['SIGINT', 'SIGTERM']) {
  test(`${signal} during a write, even twice, ends the check after the undo`, async (t) => {
    const { ned, port, client, command, before } = await served(t, undefined, {
      transactionMode: 'running-only',
    });
    const id = await client.transactionId();
    await command('fault add hang rpc=edit-config');
    const { child, output, ended } = start(t, ned, port);
    await eventually(async () => /"hits":1/.test(await command('fault list --json')));
    child.kill(signal);
    await eventually(() => output.stderr.includes('stopping'));
    child.kill(signal);
    await command('fault clear');
    t.like(await ended, {
      status: 2,
      ok: false,
      coverage: { writes: 1, stopped: 'interrupted', restored: true },
    });
    t.is(await client.config(), before);
    t.not(await client.transactionId(), id);
  });
}

for (const [transactionMode, fault] of [
  ['running-only', 'rpc=edit-config when=after'],
  ['running-only', 'rpc=edit-config when=before'],
  ['lock-reset-candidate', 'rpc=commit when=after'],
]) {
  test(`a connection that drops (${fault}) is made again, and the write undone`, async (t) => {
    const { ned, port, client, command, before } = await served(t, undefined, { transactionMode });
    await command(`fault add disconnect ${fault} count=1`);
    t.like(await nedCheck(ned, port, '--write'), { status: 0, coverage: { reached: 5, restored: true } });
    t.is(await client.config(), before);
  });
}

test('a device that drops every write is given up, with nothing left on it', async (t) => {
  const { ned, port, client, command, before } = await served(t, undefined, {
    transactionMode: 'running-only',
  });
  await command('fault add disconnect rpc=edit-config when=after');
  t.like(await nedCheck(ned, port, '--write'), { status: 2, coverage: { restored: true } });
  t.is(await client.config(), before);
});

testWith('netconfd')('netconfd takes every node of its module', async (t) => {
  const [, port] = await netconfd(t);
  const report = await nedCheck(nedOf('bench-fabric'), port, '--write', '--no-validate');
  t.like(report, { status: 0, coverage: { total: 16, reached: 16, restored: true } }, JSON.stringify(report));
});
