import test from 'ava';
import { atOnce } from '../../src/common/work.js';
import { completeTree } from '../../src/data/edit/apply-edit.js';
import { editsFrom } from '../../src/data/encoding/read-json.js';
import { JsonWriter } from '../../src/data/encoding/write-json.js';
import { editConfig, getConfig } from '../support/client.js';
import { deviceModel, startDevice } from '../support/device.js';
import { fileWith } from '../support/files.js';
import { api } from '../support/http.js';
import { moduleText } from '../support/schemas.js';

const yang = [
  fileWith('m.yang', moduleText('container c { leaf a { type string; } anydata blob; anyxml markup; }')),
];
const parts = deviceModel({ yang });
const c = (content) => `<c xmlns="urn:m">${content}</c>`;
const [ONE, TWO] = ['<e k="x"><id>1</id><v>a</v></e>', '<e><id>2</id><v>b</v></e>'];
const BLOB = `<blob><n>1</n>${ONE}${TWO}</blob>`;

async function clientWith(t, content) {
  const client = await startDevice(t, { parts }).connect();
  await client.ok(editConfig('running', c(content)));
  return client;
}

test('a subtree filter sees into an anydata and an anyxml', async (t) => {
  const client = await clientWith(t, `<a>x</a>${BLOB}<markup>text</markup>`);
  for (const [filter, expected] of [
    ['<blob/>', BLOB],
    ['<blob><n>1</n></blob>', BLOB],
    ['<blob><n>2</n></blob>', ''],
    ['<blob><n xmlns="urn:other"/></blob>', ''],
    ['<blob><n/></blob>', '<blob><n>1</n></blob>'],
    ['<blob><e><id>2</id></e></blob>', `<blob>${TWO}</blob>`],
    ['<blob><e k="x"/></blob>', `<blob>${ONE}</blob>`],
    [
      '<blob><e><v/></e></blob><blob><n/></blob>',
      '<blob><n>1</n><e k="x"><v>a</v></e><e><v>b</v></e></blob>',
    ],
    ['<blob><n/></blob><blob/>', BLOB],
    ['<markup>text</markup><a/>', '<a>x</a><markup>text</markup>'],
    ['<markup>other</markup><a/>', ''],
  ]) {
    t.is(
      await client.data(getConfig('running', `<filter>${c(filter)}</filter>`)),
      expected && `<c>${expected}</c>`,
      filter,
    );
  }
});

test('an XPath filter sees into an anydata and an anyxml', async (t) => {
  const client = await clientWith(t, `<a>x</a>${BLOB}<markup><b>two</b> <i>words</i></markup>`);
  for (const [select, expected] of [
    ['/c/blob[n = 1]', BLOB],
    ['/c/blob[n = 2]', ''],
    ["/c/blob/e[id = '2']", `<blob>${TWO}</blob>`],
    ["//m:e[@k = 'x']", `<blob>${ONE}</blob>`],
    ['//n/text() | /c/a', '<a>x</a><blob><n>1</n></blob>'],
    ['//n/following-sibling::*[2]/v', '<blob><e><v>b</v></e></blob>'],
    ["/c[markup = 'two words']/a", '<a>x</a>'],
    ['//id/../../../a', '<a>x</a>'],
  ]) {
    const filter = `<filter type="xpath" select="${select}"/>`;
    t.is(await client.data(getConfig('running', filter)), expected && `<c>${expected}</c>`, select);
  }
});

test('an anyxml keeps its mixed content, over NETCONF and REST', async (t) => {
  const { rest } = await api(t, { yang });
  const XML = { accept: 'application/vnd.yang.data+xml', 'content-type': 'application/vnd.yang.data+xml' };
  for (const content of ['<b>two</b> <i>words</i>', ' a <b>b<i>c</i>d</b> e ']) {
    t.is(
      await (await clientWith(t, `<markup>${content}</markup>`)).config(),
      `<c><markup>${content}</markup></c>`,
    );
    await rest('PUT', '/c/markup', `<markup xmlns="urn:m">${content}</markup>`, XML);
    t.is(
      (await rest('GET', '/c/markup', undefined, XML)).text.replaceAll(' xmlns="urn:m"', ''),
      `<markup>${content}</markup>\n`,
    );
  }
  t.regex((await rest('PUT', '/c', c('text<a>x</a>'), XML)).text, /both elements and text/);
});

const JSON_CONTENT = {
  n: 7,
  s: '7',
  on: true,
  none: null,
  one: [1.5],
  no: [],
  e: [{ k: '?>' }, {}],
  flag: [null],
};

test('JSON in an anydata comes back the same, or is refused', async (t) => {
  const { rest, read } = await api(t, { yang });
  for (const blob of [{}, { a: 'x', b: ['y', 'z'] }, JSON_CONTENT]) {
    await rest('PUT', '/c/blob', { blob });
    t.deepEqual(await read('/c/blob'), blob);
  }
  for (const text of [
    '[[1,2],[3]]',
    '[7]',
    '[]',
    '[{}]',
    '7',
    '"x"',
    '{"a":[[1]]}',
    '{"a":1,"a":2}',
    '{"a":12345678901234567890}',
    '{"a":1e999}',
    '{"a":"\\u0001"}',
    '{"a b":1}',
  ]) {
    t.is((await rest('PUT', '/c/blob', `{"blob":${text}}`)).code, 400, text);
    t.is((await rest('PATCH', '/c', `{"c":{"blob":${text}}}`)).code, 400, text);
  }
  t.deepEqual(await read('/c/blob'), JSON_CONTENT);
  await rest('PUT', '/c/markup', { markup: 7 });
  t.is(await read('/c/markup'), 7);
});

test('JSON in an anydata survives a restart, and is plain XML over NETCONF', async (t) => {
  const { schema } = parts;
  const data = { 'm:c': { blob: { n: [7], s: 'a>b' } } };
  const first = startDevice(t, {
    parts,
    tree: atOnce(completeTree({ edits: editsFrom(data, schema), errors: [] })),
  });
  await first.stop();
  const { device, connect } = startDevice(t, { parts, state: first.state });
  t.deepEqual(atOnce(new JsonWriter(schema.modules).branch(schema.root, device.running.tree)), data);
  t.is(await (await connect()).config(), '<c><blob><n>7</n><s>a&gt;b</s></blob></c>');
});
