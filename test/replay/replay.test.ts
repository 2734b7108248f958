import { statSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { replay } from '../../src/replay/replay.js';
import { readTrace } from '../../src/replay/trace/trace.js';
import { fileWith, folderWith } from '../support/files.js';
import { cli, connect, lab, netconfOn, sshConnection } from '../support/lab.js';
import { ignore } from '../support/schemas.js';
import { scriptedDevice } from '../support/scripted-device.js';
import { error, exchange, record, reply, rpc } from '../support/traces.js';

const YANG = `module m { namespace "urn:m"; prefix m;
  container c { leaf name { type string; } leaf password { type string; } } }`;
const yang = [fileWith('m.yang', YANG)];
const LOCK = '<lock><target><candidate/></target></lock>';
const edit = (xml) =>
  `<edit-config><target><candidate/></target><config><c xmlns="urn:m">${xml}</c></config></edit-config>`;
const READ = '<get-config><source><running/></source></get-config>';

function play(port, text, warn = ignore) {
  const endpoint = { host: '127.0.0.1', port, user: 'admin', password: 'admin', timeout: 60_000 };
  const trace = readTrace(fileWith('netconf-d.trace', text), {}, ignore);
  return replay(trace, { endpoint, checkHostKey: ignore, strict: false, warn, progress: ignore });
}

test("the stand-in's trace replays cleanly on a lab seeded from it, and not on an empty one", async (t) => {
  const [trace, seed, cdb] = [folderWith(), folderWith(), folderWith()];
  const config = fileWith('c.xml', '<c xmlns="urn:m"><name>nörth</name><password>hunter2</password></c>');
  const first = await lab(t, { yang, config, trace });
  const change = fileWith('e.xml', '<c xmlns="urn:m"><name>south</name></c>');
  for (const words of [['fetch-ssh-host-keys'], ['sync-from'], ['commit', change], ['compare-config']]) {
    t.like(await cli(['controller', ...words, '--port', `${first.port}`, '--cdb', cdb]), { status: 0 });
  }
  const saved = JSON.parse((await cli(['replay', trace, '--extract', seed, '--json'])).stdout);
  t.is(statSync(join(seed, 'config.xml')).mode & 0o077, 0);
  t.regex((await cli(['replay', trace, '--extract', seed])).stderr, /already exists/);

  const seeded = await lab(t, { yang, config: saved.config });
  const same = await cli(['replay', trace, '--port', `${seeded.port}`]);
  t.regex(same.stdout, /^Replayed \d\d requests in \d sessions: no difference/);
  t.is(same.status, 0);

  const other = await cli(['replay', trace, '--port', `${(await lab(t, { yang })).port}`]);
  t.is(other.status, 1);
  t.regex(other.stdout, /\/c\/password\n +trace: +"\*{8}"\n +device: absent/);
  t.notRegex(other.stdout + other.stderr, /hunter2/);
});

test('a lock blocks other sessions until its own is dropped', async (t) => {
  const { port } = await lab(t, { yang });
  const trace =
    exchange(7, 1, LOCK, '<ok/>') +
    exchange(8, 1, LOCK, error('lock-denied', '<error-info><session-id>7</session-id></error-info>')) +
    exchange(8, 2, edit('<name>a</name>'), error('in-use')) +
    exchange(8, 3, LOCK, '<ok/>');
  t.like(await play(port, trace), { sessions: 2, compared: 4, differing: [] });
});

test('kill-session hits the replayed session, and never a stranger with the same id', async (t) => {
  const { port } = await lab(t, { yang });
  const stranger = await connect(t, port);
  const kill = (id) => `<kill-session><session-id>${id}</session-id></kill-session>`;
  const trace =
    exchange(70, 1, LOCK, '<ok/>') +
    exchange(80, 1, kill(70), '<ok/>') +
    exchange(80, 2, LOCK, '<ok/>') +
    exchange(80, 3, kill(1), '<ok/>');
  const { differing } = await play(port, trace);
  t.deepEqual(
    differing.map(({ messageId }) => messageId),
    ['3'],
  );
  await t.notThrowsAsync(stranger.config());
});

test("a subscription is named by the device's id, and one that the replay did not make by an unused id", async (t) => {
  const xmlns = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications"';
  const named = [];
  let lastId = 500;
  const port = await scriptedDevice(t, (request) => {
    if (request.includes('<establish-subscription')) return `<id ${xmlns}>${++lastId}</id>`;
    const [, operation, id] = /<(\w+)-subscription[^>]*><id>(.*?)<\/id>/s.exec(request) ?? [];
    if (operation) named.push(`${operation} ${id}`);
    return '<ok/>';
  });
  const establish = `<establish-subscription ${xmlns}><stream>NETCONF</stream></establish-subscription>`;
  const on = (verb, id) => `<${verb}-subscription ${xmlns}><id>${id}</id></${verb}-subscription>`;
  const trace =
    exchange(7, 1, establish, `<id ${xmlns}>7</id>`) +
    exchange(7, 2, establish, `<id ${xmlns}>8</id>`) +
    exchange(7, 3, on('modify', 8), '<ok/>') +
    exchange(7, 4, on('delete', '\n 7\n'), '<ok/>') +
    exchange(9, 1, on('kill', 8), '<ok/>') +
    exchange(9, 2, on('kill', 9), '<ok/>');
  t.like(await play(port, trace), { compared: 6, differing: [] });
  t.deepEqual(named, ['modify 502', 'delete 501', 'kill 502', 'kill 4294967295']);
});

test('a device without get-schema is compared without modules, after a warning', async (t) => {
  const data = (...names) =>
    `<data><c xmlns="urn:m">${names.map((name) => `<entry><name>${name}</name></entry>`).join('')}</c></data>`;
  const port = await scriptedDevice(t, (request) => (request.includes(READ) ? data('a', 'b') : '<ok/>'));
  const warnings = [];
  const trace = exchange(1, 1, READ, data('b', 'a')) + exchange(1, 2, READ, data('a', 'c'));
  const { differing } = await play(port, trace, (message) => warnings.push(message));
  t.deepEqual(
    differing.map(({ messageId }) => messageId),
    ['2'],
  );
  t.is(warnings.length, 1);
  t.regex(warnings[0], /^replies are compared without modules.*get-schema$/);
});

test('a request without a reply is sent, and a notification is not taken for a reply', async (t) => {
  const { port } = await lab(t, { yang });
  const subscribe = '<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0"/>';
  const trace =
    exchange(1, 1, subscribe, '<ok/>') +
    exchange(2, 1, edit('<name>a</name>'), '<ok/>') +
    record('out', 2, rpc(2, '<commit/>')) +
    record('in', 1, '<notification><eventTime>2026-01-01T00:00:00Z</eventTime></notification>') +
    record('out', 1, rpc(2, READ)) +
    record('in', 1, reply(2, '<data><c xmlns="urn:m"><name>a</name></c></data>'));
  t.like(await play(port, trace), { requests: 4, compared: 3, notifications: 1, differing: [] });
});

test('our own trace keeps the version of NETCONF, and a request that was malformed', async (t) => {
  const trace = folderWith();
  const { port } = await lab(t, { yang, trace });
  for (const version of ['1.0', '1.1']) {
    const client = await netconfOn(await sshConnection(t, port), version);
    if (version === '1.1') await client.rpc('<get>');
    await client.ok('<close-session/>');
  }
  const again = folderWith();
  const { stdout } = await cli([
    'replay',
    trace,
    '--json',
    '--port',
    `${(await lab(t, { yang, trace: again })).port}`,
  ]);
  t.like(JSON.parse(stdout), { format: 'vts-sim', sessions: 2, compared: 3, differing: [] });
  // The first session only reads the modules.
  const [, ...replayed] = readTrace(again, {}, () => undefined).sessions;
  t.deepEqual(
    replayed.map(({ hellos }) => hellos.client.includes('urn:ietf:params:netconf:base:1.1')),
    [false, true],
  );
});
