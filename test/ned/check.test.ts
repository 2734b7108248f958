import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { create } from 'tar';
import { fileWith, folderWith } from '../support/files.js';
import { cli, connect, lab } from '../support/lab.js';
import { nedCheck } from '../support/ned.js';
import { moduleText } from '../support/schemas.js';
import { parseXml } from '../support/xml.js';

const BODY = `revision 2026-01-01; feature fast; feature slow;
  container top {
    leaf size { type uint8 { range "1..100"; } }
    leaf colour { type enumeration { enum red; enum blue; } }
    leaf note { type string; }
    leaf boost { if-feature fast; type boolean; }
    list item { key id; leaf id { type string; } leaf name { type string; } }
  }
  rpc restart;`;
const CONFIG = '<top xmlns="urn:m"><size>50</size><item><id>a</id><name>b</name></item></top>';

const device = (t, { files = {}, ...options } = {}) =>
  lab(t, {
    yang: [folderWith({ 'm.yang': moduleText(BODY), ...files })],
    config: fileWith('c.xml', CONFIG),
    ...options,
  });

/** Checks a NED that is the device's module with some replacements, and further files. */
async function checkAltered(t, replacements, files = {}, options = {}) {
  const text = Object.entries(replacements).reduce(
    (all, [from, to]) => all.replace(from, to),
    moduleText(BODY),
  );
  const ned = folderWith({ 'm.yang': text, ...files });
  const { status, lines } = await nedCheck(ned, (await device(t, options)).port);
  return [status, ...lines.map((line) => line.replaceAll(`${ned}/`, ''))];
}

test('an archive of the same modules passes, and nothing is written', async (t) => {
  const { port, fingerprints } = await device(t);
  const client = await connect(t, port);
  const id = await client.transactionId();
  const file = join(folderWith(), 'ned.tar.gz');
  await create({ gzip: true, file, cwd: folderWith({ 'p/src/yang/m.yang': moduleText(BODY) }) }, ['p']);
  t.like(await nedCheck(file, port, '--fingerprint', fingerprints[0].sha256), {
    status: 0,
    stderr: '',
    ok: true,
    modules: ['m'],
  });
  t.is(await client.transactionId(), id);
  const refused = await nedCheck(file, port, '--fingerprint', 'SHA256:other');
  t.is(refused.status, 2);
  t.regex(refused.error.message, /not the one in --fingerprint/);
});

test('a module that does not compile hides no other finding', async (t) => {
  const files = {
    'bad.yang': moduleText('leaf x { type nothing; }', 'bad'),
    'user.yang': moduleText('import bad { prefix b; }', 'user'),
  };
  const [status, ...lines] = await checkAltered(t, { '2026-01-01': '2027-01-01' }, files);
  t.is(status, 1);
  t.regex(lines[0], /^error compile bad\.yang:2: .*nothing/);
  t.deepEqual(lines.slice(1), [
    'error compile user.yang:2: it needs bad, which does not compile',
    'error revision m: 2027-01-01 in the NED, and 2026-01-01 on the device',
  ]);
});

test('a condition that only one side has is a warning', async (t) => {
  const altered = { 'leaf note { type string; }': 'leaf note { when "../m:size > 1"; type string; }' };
  t.deepEqual(await checkAltered(t, altered), [
    0,
    'warning node /m:top/note: only the NED has when "../size > 1"',
  ]);
});

test('a package in which nothing compiles is a no', async (t) => {
  const [status, ...lines] = await checkAltered(t, { 'rpc restart;': 'rpc {' });
  t.deepEqual([status, lines.length], [1, 1]);
  t.regex(lines[0], /^error compile m\.yang:/);
});

test('what would break the build is named', async (t) => {
  const ned = folderWith({
    'm.yang': moduleText(`import outside { prefix o; } ${BODY} typedef t { type o:t; }`),
    'old/m.yang': moduleText('revision 2020-01-01;'),
    'misnamed.yang': moduleText('', 'other'),
    'tailf-common.yang': moduleText('', 'tailf-common'),
  });
  const outside = folderWith({ 'outside.yang': moduleText('typedef t { type string; }', 'outside') });
  const { status, lines } = await nedCheck(ned, (await device(t)).port, '--yang-path', outside);
  t.is(status, 1);
  t.deepEqual(
    lines
      .filter((line) => line.startsWith('error'))
      .map((line) => line.replaceAll(`${ned}/`, ''))
      .sort(),
    [
      'error build m.yang:2: outside is not in the package, so the build will not find it',
      'error build misnamed.yang: it holds other, so the build looks for other.yang',
      'error build old/m.yang: m is also in m.yang; a NED holds each revision once, as m@DATE.yang',
      'error build tailf-common.yang: NSO brings tailf-common itself; take it out of the package',
    ],
  );
});

test('modules that only one side has are named', async (t) => {
  const module = (name) => ({
    [`${name}.yang`]: moduleText('leaf x { type string; mandatory true; }', name),
  });
  const files = { 'theirs.yang': moduleText('leaf x { type string; }', 'theirs') };
  t.deepEqual(await checkAltered(t, {}, module('ours'), { files }), [
    1,
    'error module ours: the device does not announce it, so NSO will not manage it',
    'warning module theirs: the NED lacks it, so NSO will not see its configuration',
  ]);
});

test('a module that the device only imports is not missed in the NED', async (t) => {
  const lines = await checkAltered(t, {}, {}, { nmda: true });
  t.deepEqual(lines, [
    0,
    ...['ietf-subscribed-notifications', 'ietf-yang-push'].map(
      (name) => `warning module ${name}: the NED lacks it, so NSO will not see its configuration`,
    ),
  ]);
});

test('features that differ are warnings, and the nodes of one that is off are not missed', async (t) => {
  t.deepEqual(await checkAltered(t, { 'feature slow;': '' }, {}, { disableFeature: ['m:fast'] }), [
    0,
    'warning feature m:fast: the device does not announce it, so its nodes are not checked',
    'warning feature m:slow: the device announces it, but the NED does not define it',
  ]);
});

test('nodes, types and keys that differ are named, with what they do to running', async (t) => {
  const replacements = {
    '1..100': '1..10',
    'enum blue': 'enum green',
    'leaf note': 'leaf remark',
    'type boolean': 'type string',
    'key id': 'key name',
    'leaf id {': 'leaf id { must ". != \'a\'";',
    'rpc restart;': '',
  };
  const [status, ...lines] = await checkAltered(t, replacements);
  t.is(status, 1);
  for (const line of [
    'error node /m:top/remark: only the NED has it',
    'error node /m:top/note: only the device has it',
    'error node /m:restart/input: only the device has it',
    'error type /m:top/size: range is 1..10 in the NED, and 1..100 on the device',
    'error type /m:top/colour: only the NED has enum green',
    'error type /m:top/colour: only the device has enum blue',
    'error type /m:top/boost: type is string in the NED, and boolean on the device',
    'error keys /m:top/item: key is name in the NED, and id on the device',
    'error config /m:top/size: size "50" is outside the range 1..10',
    `error config /m:top/item[name='b']/id: id must satisfy ". != 'a'"`,
  ]) {
    t.true(lines.includes(line), `${line} in\n${lines.join('\n')}`);
  }
});

test('text and JUnit tell the same, and the text of a module stays text', async (t) => {
  const { port } = await device(t);
  const ned = folderWith({ 'm.yang': moduleText(BODY.replace('enum red;', 'enum red; enum "<a>&b;";')) });
  const junit = join(folderWith(), 'new', 'report.xml');
  const { status, stdout } = await cli(['ned', 'check', ned, '--port', `${port}`, '--junit', junit]);
  const line = 'error [type] /m:top/colour: only the NED has enum <a>&b;';
  t.deepEqual([status, stdout], [1, `${line}\nfailed: 1 module in common, 1 error, 0 warnings\n`]);
  const xml = readFileSync(junit, 'utf8');
  t.is(parseXml(xml).value('failure'), line);
  t.regex(xml, /<testsuites tests="13" failures="1" errors="0" skipped="4"/);
});

test('a device that is not there, or a package that is not, could not be checked', async (t) => {
  const { port, stop } = await device(t);
  t.like(await nedCheck(join(folderWith(), 'absent'), port), { status: 2 });
  await stop();
  const { status, error } = await nedCheck(folderWith({ 'm.yang': moduleText(BODY) }), port);
  t.is(status, 2);
  t.regex(error.message, /^cannot check 127\.0\.0\.1:\d+: /);
});

test('a device that keeps its modules to itself is checked as far as that goes', async (t) => {
  const { port, state } = await device(t);
  await cli(['fault', 'add', 'error', 'rpc=get-schema', '--state', state]);
  const ned = folderWith({ 'm.yang': moduleText(BODY) });
  const { status, lines, checked, coverage } = await nedCheck(ned, port, '--write');
  t.deepEqual(lines, [
    'warning module m: the device gives no copy of it that compiles, so its nodes are not compared',
  ]);
  t.false(checked.includes('node'));
  t.like({ status, coverage }, { status: 0, coverage: { total: 8, reached: 8, restored: true } });
});
