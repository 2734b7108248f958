import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import Sqlite from 'libsql';
import { setLimit } from '../../src/common/limits.js';
import { EMPTY } from '../../src/data/tree/tree.js';
import { Running } from '../../src/device/datastores/running.js';
import { Device } from '../../src/device/device.js';
import { Database } from '../../src/store/database.js';
import { SchemaMismatch } from '../../src/store/decode-diff.js';
import { Journal } from '../../src/store/journal.js';
import { StateFolder } from '../../src/store/state-folder.js';
import { confirmedCommit, editConfig } from '../support/client.js';
import { afterCrash, deviceModel, startDevice, strictLog } from '../support/device.js';
import { fileWith, folderWith, projectPath } from '../support/files.js';
import { runs } from '../support/random-edits.js';
import { moduleText } from '../support/schemas.js';

const IMPORTS = 'import ietf-inet-types { prefix inet; } import ietf-yang-types { prefix yang; }';
const modelWith = (body, transactionMode?) =>
  deviceModel({
    yang: [fileWith('m.yang', moduleText(`${IMPORTS} container c { ${body} }`))],
    transactionMode,
  });
const c = (content, target = 'running') =>
  editConfig(target, `<c xmlns="urn:m" xmlns:yang="urn:ietf:params:xml:ns:yang:1">${content}</c>`);
const configOf = async ({ connect }, source?) => (await connect()).config(source);

async function crashedAfter(t, parts, ...requests) {
  const { connect, state } = startDevice(t, { parts });
  await (await connect()).ok(...requests);
  return afterCrash(state);
}

function limited(t, name, value, usual) {
  setLimit(name, value);
  t.teardown(() => setLimit(name, usual));
}

test('a value is not parsed again, so a union keeps the member that its must relies on', async (t) => {
  const body = `leaf a { must ". = 'ANY'"; type union { type inet:domain-name; type enumeration { enum ANY; } } }`;
  const state = await crashedAfter(t, modelWith(body), c('<a> ANY </a>'));
  const again = afterCrash(state);
  t.is(await configOf(startDevice(t, { state, parts: modelWith(body) })), '<c><a>ANY</a></c>');
  const parts = modelWith(`${body} leaf b { type string; }`);
  t.is(await configOf(startDevice(t, { state: again, parts })), '<c><a>ANY</a></c>');
});

test.serial(
  'a start does not validate again what its modules accepted, in any transaction mode',
  async (t) => {
    const body =
      'leaf-list n { type uint16; } leaf a { must "count(../n[. > count(../n)]) >= 0"; type empty; }';
    const numbers = Array.from({ length: 200 }, (_, n) => `<n>${n}</n>`).join('');
    const state = await crashedAfter(t, modelWith(body), c(`${numbers}<a/>`));
    limited(t, 'xpath-steps', '1000', '5000000');
    const log = { ...strictLog(t), warn: (_, message) => t.fail(message) };
    t.regex(
      await configOf(startDevice(t, { state, log, parts: modelWith(body, 'start-trans-running') })),
      /<a\/>/,
    );
  },
);

const [A, B] = ['leaf a { type int8; }', 'leaf b { type int8; }'];

test('after a crash, data that is gone need not fit the new modules', async (t) => {
  const parts = modelWith(`${A} ${B} container box { list l { key k; leaf k { type int8; } } }`);
  const state = await crashedAfter(
    t,
    parts,
    c('<a>1</a><b>99</b><box><l><k>1</k></l></box>'),
    c('<a nc:operation="delete"/><b>2</b><box nc:operation="delete"/>'),
  );
  t.is(
    await configOf(startDevice(t, { state, parts: modelWith('leaf b { type int8 { range 1..9; } }') })),
    '<c><b>2</b></c>',
  );
});

test('startup and an unconfirmed commit come back under new modules, whatever came and went since', async (t) => {
  const passing = [c('<a>1</a>'), c('<a nc:operation="delete"/><b>3</b>')];
  const save = '<copy-config><target><startup/></target><source><running/></source></copy-config>';
  const saved = await crashedAfter(t, modelWith(A + B, 'startup'), c('<b>2</b>'), save, ...passing);
  const unconfirmed = await crashedAfter(
    t,
    modelWith(A + B),
    c('<b>2</b>'),
    c('<b>5</b>', 'candidate'),
    confirmedCommit(),
    ...passing,
  );
  for (const [state, parts] of [
    [saved, modelWith(B, 'startup')],
    [unconfirmed, modelWith(B)],
  ]) {
    const first = startDevice(t, { state, parts });
    t.is(await configOf(first), '<c><b>2</b></c>');
    t.is(await configOf(startDevice(t, { state: afterCrash(state), parts })), '<c><b>2</b></c>');
  }
});

for (const keys of ['b a', 'a', 'a b d']) {
  test(`a user-ordered list keeps its order when its key becomes "${keys}"`, async (t) => {
    const list = (key) =>
      modelWith(`list l { key "${key}"; ordered-by user; ${A} ${B} leaf d { type int8; } }`);
    const entries = [1, 2, 3, 4].map((n) =>
      c(`<l yang:insert="first"><a>${n}</a><b>${n + 10}</b><d>0</d></l>`),
    );
    const state = await crashedAfter(t, list('a b'), ...entries);
    const config = await configOf(startDevice(t, { state, parts: list(keys) }));
    t.deepEqual(
      Array.from(config.matchAll(/<a>(\d)/g), ([, a]) => a),
      ['4', '3', '2', '1'],
    );
  });
}

test.serial('the state stays level under any repeated cycle of edits', async (t) => {
  limited(t, 'history', '10', '10000');
  const parts = modelWith(
    'list l { key k; ordered-by user; leaf k { type int8; } leaf a { type string; } container p { container q { leaf b { type string; } leaf-list m { type string; } } } }',
  );
  const long = 'x'.repeat(3000);
  const content = fc.constantFrom(
    '',
    `<a>${long}</a>`,
    '<a>short</a>',
    `<p><q><b>${long}</b></q></p>`,
    `<p><q><m>${long}</m></q></p>`,
    '<p nc:operation="remove"/>',
  );
  const step = fc
    .tuple(fc.constantFrom('merge', 'replace', 'remove'), fc.nat(1), content)
    .map(([operation, key, inside]) =>
      c(`<l nc:operation="${operation}" yang:insert="first"><k>${key}</k>${inside}</l>`),
    );
  const createFillDelete = [
    c('<l><k>9</k></l>'),
    c(`<l><k>9</k><a>${long}</a><p><q><b>${long}</b></q></p></l>`),
    c('<l nc:operation="delete"><k>9</k></l>'),
  ];
  const holds = async (cycle) => {
    const { connect, database, stop } = startDevice(t, { parts });
    const client = await connect();
    for (let round = 0; round < 60; round++) await client.ok(...cycle, ...createFillDelete);
    // The cycles have written over 700,000 characters, and the data never has 20,000.
    t.true(database.all('SELECT sum(length(records)) AS size FROM diff')[0].size < 200_000);
    await stop();
  };
  await fc.assert(fc.asyncProperty(fc.array(step, { maxLength: 3 }), holds), {
    ...runs(4),
    examples: [[[]]],
  });
});

/** A state as format 1 has it, with one change of these records. */
function format1(records) {
  const state = folderWith();
  const sqlite = new Sqlite(join(state, 'state.db'));
  sqlite.exec(readFileSync(projectPath('test/store/format-1.sql'), 'utf8'));
  sqlite.exec(`DELETE FROM diff; DELETE FROM change WHERE number > 2; UPDATE device SET snapshot_number = 0;
    INSERT INTO diff VALUES ('vtc-1', 2, 0, '${JSON.stringify([[1, '=', 'm:c', {}], ...records])}')`);
  sqlite.close();
  return state;
}

const STAMPS = 'leaf-list s { type yang:date-and-time; }';
const TWICE = ['2026-03-01T00:00:00Z', '2026-03-01T02:00:00+02:00'];

test('data of format 1 that is now refused opens whole, with one warning, and blocks nothing', async (t) => {
  const body = `${STAMPS} ${A} leaf b { must ". = 1 or ../a = 9"; type int8; }`;
  const state = format1([...TWICE.map((stamp) => [2, '+', 's', stamp]), [2, '+', 'b', '2']]);
  const warnings = [];
  const log = { ...strictLog(t), warn: (_, message) => warnings.push(message) };
  const first = startDevice(t, { state, log, parts: modelWith(body) });
  const client = await first.connect();
  t.is(await client.config(), `<c><s>${TWICE[0]}</s><s>${TWICE[1]}</s><b>2</b></c>`);
  t.regex(warnings[0], /02:00:00\+02:00" equals another entry.*\/m:c\/b/);
  await client.ok(c('<a>1</a>'));
  await first.stop();
  await startDevice(t, { state, log, parts: modelWith(body) }).stop();
  t.is(warnings.length, 1);

  const later = await startDevice(t, { state, parts: modelWith(`${body} leaf d { type int8; }`) }).connect();
  await later.ok(c(`<s nc:operation="delete">${TWICE[1]}</s><b>1</b>`));
  t.is(await later.config(), `<c><s>${TWICE[0]}</s><a>1</a><b>1</b></c>`);
  t.is(await later.outcome(c('<b>2</b>')), 'operation-failed');
});

test('a state of format 1 is left as it is by a start that is refused, or whose migration fails', async (t) => {
  const state = format1([[2, '+', 'a', '1']]);
  const before = readFileSync(join(state, 'state.db'));
  t.throws(() => startDevice(t, { state, parts: modelWith(B) }), { instanceOf: SchemaMismatch });
  t.true(before.equals(readFileSync(join(state, 'state.db'))));

  const database = Database.open(new StateFolder(state));
  let halfway;
  const crash = () => {
    halfway = afterCrash(state);
    throw new Error('crash');
  };
  t.throws(() => database.transaction(crash), { message: 'crash' });
  t.is(database.all('PRAGMA user_version')[0].user_version, 1);
  database.close();
  for (const each of [state, halfway]) {
    const opened = startDevice(t, { state: each, parts: modelWith(A) });
    t.deepEqual([await configOf(opened), opened.database.format], ['<c><a>1</a></c>', 3]);
  }
});

test('a device that never served is new again at the next start', (t) => {
  const parts = modelWith(A);
  const database = Database.open(new StateFolder(folderWith()));
  t.teardown(() => database.close());
  const journal = new Journal(database, 'vtc-1', parts.schema);
  Running.initialize(journal, EMPTY);
  t.is(journal.load(), undefined);
  Running.initialize(journal, EMPTY);
  journal.markServed();
  t.is(journal.load().head.number, 1);
});

test('an old error does not excuse another wrong value in the same leaf', async (t) => {
  const parts = modelWith('leaf b { must ". = 1"; type int8; }');
  const client = await startDevice(t, { state: format1([[2, '+', 'b', '2']]), parts }).connect();
  t.is(await client.outcome(c('<b>3</b>')), 'operation-failed');
});

test('a container that was emptied does not come back when it gains a presence statement', async (t) => {
  const list = (presence) => modelWith(`list l { key a; ${A} container box { ${presence} ${B} } }`);
  const state = await crashedAfter(
    t,
    list(''),
    c('<l><a>1</a><box><b>2</b></box></l>'),
    c('<l><a>1</a><box><b nc:operation="delete"/></box></l>'),
  );
  t.is(await configOf(startDevice(t, { state, parts: list('presence on;') })), '<c><l><a>1</a></l></c>');
});

test('a start under new modules that cannot revert an unconfirmed commit leaves that to the next', async (t) => {
  const state = await crashedAfter(
    t,
    modelWith(A + B),
    c('<b>2</b>'),
    c('<a>1</a>', 'candidate'),
    confirmedCommit(),
    c('<a nc:operation="delete"/><b>3</b>'),
  );
  const parts = modelWith(B);
  const database = Database.open(new StateFolder(state));
  const journal = new Journal(database, 'vtc-1', parts.schema);
  journal.append = () => {
    throw new Error('disk full');
  };
  t.throws(() => new Device({ ...parts, name: 'vtc-1', journal, log: strictLog(t) }, journal.load()), {
    message: /disk full/,
  });
  database.close();
  t.is(await configOf(startDevice(t, { state, parts })), '<c><b>2</b></c>');
});

for (const [pending, committed] of [TWICE, TWICE.toReversed()]) {
  test(`a candidate with ${pending} cannot add it beside the same instant in running`, async (t) => {
    const client = await startDevice(t, { parts: modelWith(STAMPS) }).connect();
    await client.ok(c(`<s>${pending}</s>`, 'candidate'), c(`<s>${committed}</s>`));
    t.is(await client.outcome('<commit/>'), 'data-exists');
    t.is(await client.config(), `<c><s>${committed}</s></c>`);
  });
}
