import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import Sqlite from 'libsql';
import { renderHistory } from '../../src/cli/render.js';
import { historyReport } from '../../src/http/control/reports.js';
import { editConfig, getConfig, lock, rpc, unlock } from '../support/client.js';
import { deviceModel, startDevice, top } from '../support/device.js';
import { folderWith, model, projectPath } from '../support/files.js';

const ncs = (name, content = '') => `<${name} xmlns="http://tail-f.com/ns/netconf/ncs">${content}</${name}>`;
const step = (name, content = '') =>
  `<${name}-transaction xmlns="http://tail-f.com/ns/netconf/transactions/1.0">${content}</${name}-transaction>`;
const START = step('start', '<target><running/></target>');
const note = (target, text, parameters) => editConfig(target, top(`<note>${text}</note>`), parameters);
const traceparent = '00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01';
const transactional = deviceModel({ yang: [model('wire-cases')], transactionMode: 'start-trans-running' });

async function traced(client, operation, parent) {
  const attributes = `xmlns:w="urn:ietf:params:xml:ns:netconf:w3ctc:1.0" w:traceparent="${parent}" w:tracestate="a=1"`;
  client.send(rpc(operation).replace('<rpc ', `<rpc ${attributes} `));
  return (await client.receive()).children[0].name;
}

test('the history keeps a label, comment and trace context as text, across a restart', async (t) => {
  const { connect, state, stop } = startDevice(t);
  const client = await connect();
  await client.ok(note('candidate', 'a', ncs('label', 'first') + ncs('comment', "&lt;b&gt;'); --\n+ x")));
  t.is(
    await traced(client, `<commit>${ncs('label', 'last')}${ncs('trace-id', '7')}</commit>`, traceparent),
    'ok',
  );
  await stop();

  const report = historyReport(startDevice(t, { state }).device, 1);
  t.like(report.changes[0], {
    label: 'last',
    comment: "<b>'); --\n+ x",
    traceId: '7',
    traceContext: { traceparent, tracestate: 'a=1' },
  });
  t.deepEqual(renderHistory(report).slice(1, 6), [
    '  label "last"',
    `  comment "<b>'); --\\n+ x"`,
    '  trace-id "7"',
    `  traceparent "${traceparent}"`,
    '  tracestate "a=1"',
  ]);
});

test('a later change inherits no label, and a malformed trace context is ignored', async (t) => {
  const { connect, device } = startDevice(t);
  const client = await connect();
  await client.ok(note('candidate', 'a', ncs('label', 'one')), '<commit/>');
  await client.ok(note('candidate', 'b', ncs('label', 'two')), '<discard-changes/>', note('candidate', 'c'));
  t.is(await traced(client, '<commit/>', traceparent.toUpperCase()), 'ok');
  t.deepEqual(
    device.history.changes({ after: 1 }).map(({ metadata }) => metadata),
    [undefined, { label: 'one' }],
  );
});

test('what is not simulated is refused by name, and changes nothing', async (t) => {
  const client = await startDevice(t).connect();
  for (const name of ['no-networking', 'commit-queue', 'dry-run']) {
    const reply = await client.rpc(note('candidate', 'a', ncs(name)));
    t.deepEqual([reply.value('error-tag'), reply.value('bad-element')], ['operation-not-supported', name]);
  }
  t.is(await client.outcome(note('candidate', 'a', ncs('comment', 'x'.repeat(4097)))), 'too-big');
  t.is(await client.data(getConfig('candidate', ncs('with-service-meta-data'))), '');
});

test('a dry run shows the change, and neither prepares nor commits it', async (t) => {
  const { connect, device } = startDevice(t, { parts: transactional });
  const [client, other] = [await connect(), await connect()];
  await client.ok(START, note('running', 'a', ncs('comment', 'why')));
  const dryRun = (content) => client.rpc(step('prepare', ncs('dry-run', content) + ncs('trace-id', 'dry')));
  t.is((await dryRun()).one('cli').value('data'), ' top {\n+    note a;\n }\n');
  t.is((await dryRun('<outformat>xml</outformat>')).one('result-xml').value('note'), 'a');
  t.is((await dryRun('<reverse/>')).value('bad-element'), 'reverse');
  t.is(await client.outcome(step('commit')), 'operation-failed');
  await other.ok(lock('running'), unlock('running'));
  t.is(device.running.head.number, 1);

  await client.ok(step('prepare', ncs('label', 'real')), step('commit'));
  t.deepEqual(device.running.head.metadata, { comment: 'why', label: 'real' });
});

for (const [dump, parts, edit] of [
  ['test/store/format-1.sql', transactional, top('<note>a</note>')],
  [
    'test/released/format-2/state.sql',
    deviceModel({ ned: projectPath('test/released/0.1.0/shelf-ned'), transactionMode: 'startup' }),
    '<shelf xmlns="urn:example:shelf"><queue>cy</queue></shelf>',
  ],
]) {
  test(`${dump} is migrated, and takes a label beside its old history`, async (t) => {
    const state = folderWith();
    const sqlite = new Sqlite(join(state, 'state.db'));
    sqlite.exec(readFileSync(projectPath(dump), 'utf8'));
    const ids = sqlite
      .prepare('SELECT id FROM change ORDER BY number DESC')
      .all()
      .map(({ id }) => id);
    sqlite.close();
    const { connect, device, database } = startDevice(t, { state, parts });
    await (await connect()).ok(editConfig('running', edit, ncs('label', 'new')));
    const [latest, ...older] = device.history.changes({});
    t.deepEqual([database.format, latest.metadata, older.map(({ id }) => id)], [3, { label: 'new' }, ids]);
  });
}
