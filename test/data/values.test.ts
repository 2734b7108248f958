import test from 'ava';
import { atOnce } from '../../src/common/work.js';
import { JsonWriter } from '../../src/data/encoding/write-json.js';
import { loadConfigFile } from '../../src/data/files/data-file.js';
import { editConfig, getConfig } from '../support/client.js';
import { afterCrash, deviceModel, startDevice } from '../support/device.js';
import { fileWith, projectPath } from '../support/files.js';
import { api } from '../support/http.js';
import { ignore, moduleText } from '../support/schemas.js';

const parts = deviceModel({ yang: [projectPath('test/models/reports')] });
const { schema } = parts;
const top = (content) => `<top xmlns="urn:r" xmlns:k="urn:r" xmlns:m="urn:more">${content}</top>`;
const unions = (content) => editConfig('running', top(`<unions>${content}</unions>`));
const values = (content) => editConfig('running', top(`<values>${content}</values>`));
const jsonOf = (tree) => atOnce(new JsonWriter(schema.modules).branch(schema.root, tree))['reports:top'];
const element = (xml, name) => new RegExp(`<${name}[ >].*</${name}>`).exec(xml)?.[0];

for (const [leaf, text, targets, expected, json] of [
  ['name-or-address', '2001:DB8::2', '', '>2001:db8::2', '2001:db8::2'],
  ['name-or-address', '2001:DB8::2', '<names>2001:DB8::2</names>', '>2001:DB8::2', '2001:DB8::2'],
  ['number-or-text', '007', '', '>007', '007'],
  ['number-or-text', '007', '<numbers>7</numbers>', '>7', 7],
  ['number-or-text', '7', '', '>7', '7'],
  ['either', '5', '<numbers>5</numbers>', '>5', 5],
  ['name-or-kind', 'k:radio', '', ' xmlns:r="urn:r">r:radio', 'reports:radio'],
  ['kind-or-text', 'reports:radio', '', '>reports:radio', 'reports:radio'],
  ['path-or-text', '/reports:top/note', '', '>/reports:top/note', '/reports:top/note'],
  ['live-path-or-text', '/k:top/k:note', '', '>/k:top/k:note', '/k:top/k:note'],
  ['long-or-kind', 'k:radio', '', ' xmlns:r="urn:r">r:radio', 'reports:radio'],
  ['octets-or-text', 'open the doors', '', '>open the doors', 'open the doors'],
]) {
  test(`${leaf} set to ${text} with ${targets || 'no target'} keeps its member, also after a crash`, async (t) => {
    const { connect, state } = startDevice(t, { parts });
    const client = await connect();
    await client.ok(unions(`<${leaf}>${text}</${leaf}>${targets}`));
    const restarted = startDevice(t, { parts, state: afterCrash(state) });
    for (const each of [client, await restarted.connect()]) {
      t.is(element(await each.config(), leaf), `<${leaf}${expected}</${leaf}>`);
    }
    t.is(jsonOf(restarted.device.running.tree).unions[leaf], json);
  });
}

test('when its target goes, a value moves on to the next member, or is refused', async (t) => {
  const client = await startDevice(t, { parts }).connect();
  await client.ok(
    unions('<names>2001:DB8::2</names><name-or-address>2001:DB8::2</name-or-address>'),
    unions('<names>k:radio</names><name-or-kind>k:radio</name-or-kind><names>x</names><either>x</either>'),
    unions('<names nc:operation="delete">2001:DB8::2</names><names nc:operation="delete">k:radio</names>'),
  );
  const config = await client.config();
  t.is(element(config, 'name-or-address'), '<name-or-address>2001:db8::2</name-or-address>');
  t.is(element(config, 'name-or-kind'), '<name-or-kind xmlns:r="urn:r">r:radio</name-or-kind>');
  t.is(await client.outcome(unions('<names nc:operation="delete">x</names>')), 'data-missing');
});

test('in the candidate, a target may come in a later edit', async (t) => {
  const client = await startDevice(t, { parts }).connect();
  const edit = (content) => editConfig('candidate', top(`<unions>${content}</unions>`));
  await client.ok(edit('<number-or-text>007</number-or-text>'), edit('<numbers>7</numbers>'), '<commit/>');
  t.is(element(await client.config(), 'number-or-text'), '<number-or-text>7</number-or-text>');
});

test('quotes in JSON and YAML pick a string member, and are forgiven where there is none', (t) => {
  const read = (name, text) => jsonOf(loadConfigFile(fileWith(name, text), schema, ignore)).unions;
  const json = (content) => read('c.json', JSON.stringify({ top: { unions: content } }));
  t.deepEqual(json({ 'small-or-text': '007', size: '7' }), { 'small-or-text': '007', size: 7 });
  t.deepEqual(
    [json({ 'small-or-text': '7' }), json({ 'small-or-text': 7 })],
    [{ 'small-or-text': '7' }, { 'small-or-text': 7 }],
  );
  t.deepEqual(
    ['"007"', '007'].map(
      (text) => read('c.yaml', `top: { unions: { small-or-text: ${text} } }`)['small-or-text'],
    ),
    ['007', 7],
  );
});

test('an XPath value keeps the namespaces of its prefixes, and JSON names the modules', async (t) => {
  const { connect, device } = startDevice(t, { parts });
  const client = await connect();
  await client.ok(values('<select xmlns:z="urn:elsewhere">/k:top/m:note | child::z:a</select>'));
  t.is(
    element(await client.config(), 'select'),
    '<select xmlns:k="urn:r" xmlns:m="urn:more" xmlns:z="urn:elsewhere">/k:top/m:note | child::z:a</select>',
  );
  t.is(jsonOf(device.running.tree).values.select, '/reports:top/reports-more:note | child::z:a');
});

test('one instant is one entry in any time zone, and reads back as it was written', async (t) => {
  const client = await startDevice(t, { parts }).connect();
  const [first, same] = ['2026-03-01T02:00:00.50+02:00', '2026-02-28T23:00:00.5-01:00'];
  await client.ok(values(`<stamps>${first}</stamps>`), values(`<stamps>${same}</stamps>`));
  t.is(await client.outcome(values(`<stamps nc:operation="create">${same}</stamps>`)), 'data-exists');
  const filter = `<filter>${top(`<values><stamps>${same}</stamps></values>`)}</filter>`;
  t.is(
    await client.data(getConfig('running', filter)),
    `<top><values><stamps>${first}</stamps></values></top>`,
  );
  await client.ok(values(`<stamps nc:operation="delete">${same}</stamps>`));
  t.is(await client.config(), '');
});

test("a URL names the entry whose key is a union's string, although it looks like a number", async (t) => {
  const body = 'list l { key k; leaf k { type union { type uint8; type string; } } leaf v { type string; } }';
  const { rest, read } = await api(t, { yang: [fileWith('m.yang', moduleText(body))] });
  await rest('POST', '/l', { l: [{ k: '010' }, { k: 10 }] });
  t.is((await rest('PATCH', '/l/010', { l: { v: 'text' } })).code, 204);
  t.deepEqual([await read('/l/010'), await read('/l/10')], [{ k: '010', v: 'text' }, { k: 10 }]);
});
