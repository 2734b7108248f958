import test from 'ava';
import fc from 'fast-check';
import { atOnce } from '../../src/common/work.js';
import { diffTrees } from '../../src/data/diff/diff.js';
import { SYSTEM } from '../../src/device/author.js';
import { SchemaMismatch } from '../../src/store/decode-diff.js';
import { applied, edits, schema } from '../support/all-types.js';
import { editConfig } from '../support/client.js';
import { afterCrash, deviceSchema, startDevice, top } from '../support/device.js';
import { fileWith } from '../support/files.js';
import { runs } from '../support/random-edits.js';
import { moduleText } from '../support/schemas.js';

test('after a crash or a clean stop, every version of running comes back whole', async (t) => {
  const holds = async (transactions, crashes) => {
    const first = startDevice(t, { schema });
    const versions = new Map();
    for (const list of [[], ...transactions]) {
      await first.device.queue.run(
        first.device.running.replace(SYSTEM, 'test', applied(first.device.running.tree, list)),
      );
      versions.set(first.device.running.head.number, first.device.running.tree);
    }
    const state = crashes ? afterCrash(first.state) : first.state;
    await first.stop();
    const { device, stop } = startDevice(t, { schema, state });
    t.deepEqual(device.running.head, first.device.running.head);
    for (const [number, tree] of versions) {
      t.is(atOnce(diffTrees(schema.root, tree, atOnce(device.history.treeAt(number)))).length, 0);
    }
    await stop();
  };
  await fc.assert(fc.asyncProperty(fc.array(edits, { maxLength: 6 }), fc.boolean(), holds), runs(40));
});

test('a snapshot is written once reapplying the diffs would cost much more than the tree', async (t) => {
  const { connect, database, state } = startDevice(t);
  const client = await connect();
  const snapshotNumber = () => database.all('SELECT snapshot_number FROM device')[0].snapshot_number;
  const nets = (value) =>
    Array.from({ length: 3000 }, (_, n) => `<net><id>${n}</id><a>${value}</a></net>`).join('');
  await client.ok(editConfig('running', top(nets(0))));
  t.is(snapshotNumber(), 0);
  for (let value = 1; value <= 5; value++) await client.ok(editConfig('running', top(nets(value))));
  t.true(snapshotNumber() > 2);
  const restarted = await startDevice(t, { state: afterCrash(state) }).connect();
  t.true((await restarted.config()) === (await client.config()));
});

test('a full database fails the commit, changes nothing, and recovers', async (t) => {
  const { connect, database, state } = startDevice(t);
  const client = await connect();
  const id = await client.transactionId();
  await client.ok(editConfig('candidate', top(`<note>${'x'.repeat(100_000)}</note>`)));
  database.all('PRAGMA max_page_count = 1');
  const reply = await client.rpc('<commit/>');
  t.is(reply.value('error-tag'), 'resource-denied');
  t.regex(reply.value('error-message'), /nothing was changed: database or disk is full/);
  t.deepEqual([await client.config(), await client.transactionId()], ['', id]);
  database.all('PRAGMA max_page_count = 100000');
  await client.ok('<commit/>');
  t.is((await (await startDevice(t, { state: afterCrash(state) }).connect()).config()).length, 100_024);
});

const schemaWith = (body) => deviceSchema(fileWith('m.yang', moduleText(`container c { ${body} }`)));
const [A, B, L] = [
  'leaf a { type int8; }',
  'leaf b { type int8; }',
  'list l { key k; leaf k { type int8; } leaf v { type int8; } }',
];
const CONTENT = '<a>1</a><b>2</b><l><k>1</k><v>5</v></l><l><k>2</k><v>5</v></l>';

async function storedState(t, ...contents) {
  const { connect, stop, state } = startDevice(t, { schema: schemaWith(A + B + L) });
  await (
    await connect()
  ).ok(...contents.map((content) => editConfig('running', `<c xmlns="urn:m">${content}</c>`)));
  await stop();
  return state;
}

for (const [change, [body, message]] of Object.entries({
  'a missing node': [B + L, /\/m:c\/a is stored, but is not configuration/],
  'a narrower type': [
    `leaf a { type int8 { range 5; } } ${B}${L}`,
    /\/m:c\/a is stored as "1", which is outside/,
  ],
  'another kind of node': [`container a; ${B}${L}`, /stored as a value, but is a container/],
  'a new mandatory leaf': [`${A}${B}${L} leaf d { type int8; mandatory true; }`, /lacks d/],
  'a key that two entries share': [
    A + B + L.replace('key k', 'key v'),
    /stored more often than its keys allow/,
  ],
  'a new choice between stored nodes': [`choice h { ${A}${B} } ${L}`, /together with another case/],
})) {
  test(`modules with ${change} do not fit, and the state is left whole`, async (t) => {
    const state = await storedState(t, CONTENT);
    t.throws(() => startDevice(t, { state, schema: schemaWith(body) }), {
      instanceOf: SchemaMismatch,
      message,
    });
    t.is(
      await (await startDevice(t, { state, schema: schemaWith(A + B + L) }).connect()).config(),
      `<c>${CONTENT}</c>`,
    );
  });
}

test('modules fit if running does, though nodes were added, reordered or dropped from the past', async (t) => {
  const state = await storedState(t, CONTENT, '<a nc:operation="delete"/>');
  const { connect, device } = startDevice(t, {
    state,
    schema: schemaWith(`leaf new { type int8; } ${L}${B}`),
  });
  t.is(await (await connect()).config(), '<c><l><k>1</k><v>5</v></l><l><k>2</k><v>5</v></l><b>2</b></c>');
  t.throws(() => atOnce(device.history.treeAt(2)), { message: /change 3 was made with other modules/ });
});
