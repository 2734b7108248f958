import test from 'ava';
import { editConfig, getConfig } from '../../support/client.js';
import { deviceModel, startDevice } from '../../support/device.js';
import { fileWith } from '../../support/files.js';
import { moduleText, schemaOfFiles, treeOf } from '../../support/schemas.js';

const tailfModule = (body) => moduleText(`import tailf-common { prefix tailf; } ${body}`);
const modelOf = (body) => deviceModel({ yang: [fileWith('m.yang', tailfModule(body))] });
const c = (content) => `<c xmlns="urn:m">${content}</c>`;
const REPORT_ALL = getConfig(
  'running',
  '<with-defaults xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults">report-all</with-defaults>',
);

const hidden = modelOf(`grouping g { leaf refined { type string; } }
  container c {
    leaf full { tailf:hidden full; type string; default d; }
    leaf debug { tailf:hidden debug; type string; }
    container inner { tailf:hidden full; leaf needed { type string; mandatory true; } }
    list l { key k; leaf k { type string; } uses g { refine refined { tailf:hidden full; } } }
  }
  rpc internal { tailf:hidden full; }`);

test('a node with hidden full is never read, not even as a default', async (t) => {
  const tree = treeOf(
    hidden.schema,
    c('<debug>a</debug><inner><needed>b</needed></inner><l><k>1</k><refined>c</refined></l>'),
  );
  const client = await startDevice(t, { parts: hidden, tree }).connect();
  const shown = '<c><debug>a</debug><l><k>1</k></l></c>';
  t.deepEqual([await client.config(), await client.data(REPORT_ALL)], [shown, shown]);
});

test('a node with hidden full cannot be written, and need not be', async (t) => {
  const client = await startDevice(t, { parts: hidden }).connect();
  t.is(await client.outcome(editConfig('running', c('<debug>a</debug>'))), 'ok');
  t.is(
    await client.outcome(editConfig('candidate', c('<l><k>1</k><refined>c</refined></l>'))),
    'unknown-element',
  );
  const copy = `<copy-config><target><running/></target><source><config>${c('<full>x</full>')}</config></source></copy-config>`;
  t.is(await client.outcome(copy), 'unknown-element');
  t.not(await client.outcome('<internal xmlns="urn:m"/>'), 'ok');
  t.is(await client.config(), '<c><debug>a</debug></c>');
});

test('default-ref follows the other leaf, and constraints see that', async (t) => {
  const parts = modelOf(`container c {
    leaf base { type uint8; default 5; }
    list l { key k; must "hold < 50"; leaf k { type string; } leaf hold { type uint8; tailf:default-ref "../../base"; } }
  }`);
  const client = await startDevice(t, { parts }).connect();
  await client.ok(editConfig('running', c('<l><k>a</k></l><l><k>b</k><hold>1</hold></l>')));
  const holds = async () => (await client.data(REPORT_ALL)).match(/(?<=<hold>)\d+/g);
  t.deepEqual(await holds(), ['5', '1']);
  await client.ok(editConfig('running', c('<base>9</base>')));
  t.deepEqual(await holds(), ['9', '1']);
  t.deepEqual((await client.config()).match(/(?<=<hold>)\d+/g), ['1']);
  t.is(await client.outcome(editConfig('running', c('<base>60</base>'))), 'operation-failed');
});

test('a default-ref that cannot be followed is a warning', (t) => {
  const warnings = [];
  const leaf = (name, path) => `leaf ${name} { type uint8; tailf:default-ref "${path}"; }`;
  const text = tailfModule(
    `container c { ${leaf('a', '../b')} ${leaf('b', '../a')} ${leaf('d', '../absent')} }`,
  );
  schemaOfFiles({ 'm.yang': text }, {}, (warning) => warnings.push(warning));
  t.is(warnings.length, 2);
  t.regex(warnings[0], /default-ref is ignored: it leads back to its own leaf/);
  t.regex(warnings[1], /default-ref is ignored: .*has no target/);
});

test('unique and trim take the default that a default-ref gives', async (t) => {
  const parts = modelOf(`container c {
    leaf base { type uint8; default 5; }
    list l { key k; unique hold; leaf k { type string; } leaf hold { type uint8; tailf:default-ref "../../base"; } }
  }`);
  const client = await startDevice(t, { parts }).connect();
  const entry = (key, hold?) => `<l><k>${key}</k>${hold ? `<hold>${hold}</hold>` : ''}</l>`;
  await client.ok(editConfig('running', c(entry('a') + entry('b', 1))));
  for (const clash of [entry('c'), entry('c', 5), '<base>1</base>']) {
    t.is(await client.outcome(editConfig('running', c(clash))), 'operation-failed');
  }
  await client.ok(editConfig('running', c(entry('a', 5))));
  t.deepEqual((await client.data(REPORT_ALL.replace('report-all', 'trim'))).match(/(?<=<hold>)\d+/g), ['1']);
});

test('a union keeps the stored form of any of its members', async (t) => {
  const parts = modelOf(`container c { leaf key {
    type union { type tailf:md5-digest-string; type tailf:aes-cfb-128-encrypted-string; } } }`);
  const client = await startDevice(t, { parts }).connect();
  await client.ok(editConfig('running', c('<key>$8$abcd</key>')));
  t.is(await client.config(), '<c><key>$8$abcd</key></c>');
});
