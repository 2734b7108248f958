import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import Sqlite from 'libsql';
import { Database, FORMAT_VERSION } from '../../src/store/database.js';
import { StateFolder } from '../../src/store/state-folder.js';
import { startDevice } from '../support/device.js';
import { folderWith, projectPath } from '../support/files.js';

const open = (state) => Database.open(new StateFolder(state));

function runSql(state, sql) {
  const sqlite = new Sqlite(join(state, 'state.db'));
  sqlite.exec(sql);
  sqlite.close();
  return state;
}

test('a state is open in one place at a time', (t) => {
  const state = folderWith();
  const first = open(state);
  t.throws(() => open(state), { message: /is in use by another vts-sim/ });
  first.close();
  t.notThrows(() => open(state).close());
});

for (const [what, [make, message]] of Object.entries({
  'a later format': [
    (state) => (open(state).close(), runSql(state, `PRAGMA user_version = ${FORMAT_VERSION + 1}`)),
    /has format version \d+, and this vts-sim reads up to/,
  ],
  "another program's database": [
    (state) => runSql(state, 'CREATE TABLE mine (x)'),
    /is not a database of vts-sim/,
  ],
  'a file that is no database': [
    () => folderWith({ 'state.db': 'words '.repeat(100) }),
    /cannot be opened: file is not a database/,
  ],
})) {
  test(`${what} is refused and left untouched`, (t) => {
    const state = make(folderWith());
    const before = readFileSync(join(state, 'state.db'));
    t.throws(() => open(state), { message });
    t.true(before.equals(readFileSync(join(state, 'state.db'))));
  });
}

test('a state of format 1 opens with its configuration, id and history', async (t) => {
  const state = runSql(folderWith(), readFileSync(projectPath('test/store/format-1.sql'), 'utf8'));
  const { connect, device } = startDevice(t, { state });
  const client = await connect();
  t.is(
    await client.config(),
    '<top><mtu>9000</mtu><dns>b</dns><dns>a</dns><net><id>1</id><kind xmlns:t="urn:t">t:vlan</kind></net></top>',
  );
  t.is(await client.transactionId(), '1797-000000-000003');
  t.deepEqual([...device.running.operFlags], ['link-down leaf-1']);
  await device.queue.run(device.rollBack(2, { user: 'admin', source: 'control' }));
  t.is(await client.config(), '<top><note>Zürich</note><mtu>1500</mtu><dns>a</dns><dns>b</dns></top>');
});

test('writes of one file in the background end with the last, and a failure names the file', async (t) => {
  const folder = new StateFolder(folderWith());
  await Promise.all(['first', 'second', 'last'].map((text) => folder.writeInBackground('a.json', text)));
  t.deepEqual([folder.list(), folder.read('a.json')], [['a.json'], 'last']);
  await t.throwsAsync(folder.writeInBackground('absent/a.json', ''), {
    message: /absent.a\.json: cannot be written/,
  });
});
