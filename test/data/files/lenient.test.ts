import test from 'ava';
import { join } from 'node:path';
import { Controller } from '../../../src/controller/controller.js';
import { loadConfigFile } from '../../../src/data/files/data-file.js';
import { cloneDevice } from '../../../src/ned/clone.js';
import { deviceModel, startDevice } from '../../support/device.js';
import { fileWith, folderWith } from '../../support/files.js';
import { cli, connect, lab } from '../../support/lab.js';
import { ignore, moduleText, plain, xmlOf } from '../../support/schemas.js';

const body = `container c { leaf kind { type string; } leaf free { type int8; } leaf needed { type string; mandatory true; }
  container eth { when "../kind = 'eth'"; leaf speed { type int8; } }
  leaf ref { type leafref { path ../kind; } } leaf big { type int8; must ". > 5"; }
  list l { key k; unique v; max-elements 1; leaf k { type int8; } leaf v { type int8; } } }`;
const yang = [fileWith('m.yang', moduleText(body))];
const c = (content) => `<c xmlns="urn:m">${content}</c>`;
const entries = [1, 2, 3].map((k) => `<l><k>${k}</k><v>1</v></l>`).join('');
const BROKEN = c(`<kind>a</kind><eth><speed>1</speed></eth><ref>z</ref><big>1</big>${entries}`);
const parts = deviceModel({ yang, lenient: true, transactionMode: 'startup' });
const load = (text, leniency, warn = ignore) =>
  loadConfigFile({ file: 'f', text }, parts.schema, warn, undefined, leniency);
const edit = (content) =>
  `<edit-config><target><running/></target><config xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0">${c(content)}</config></edit-config>`;

test('a refusal names --lenient only if that would load the file', (t) => {
  t.throws(() => load(BROKEN), { message: /--lenient loads the file as it is$/ });
  for (const text of ['<c', '<other xmlns="urn:other"/>']) {
    t.notRegex(t.throws(() => load(text, { lenient: true })).message, /lenient/);
  }
});

test('each error is listed once, as kept or as left out', (t) => {
  const warnings = [];
  const tree = load(BROKEN.replace('<kind>', '<free>x</free><odd/><kind>'), { lenient: true }, (each) =>
    warnings.push(each),
  );
  t.is(plain(xmlOf(parts.schema, tree)), plain(BROKEN));
  t.deepEqual(
    [' left out: ', ' kept: '].map((kind) => warnings.filter((each) => each.includes(kind)).length),
    [2, 8],
  );
});

test('a commit is refused only for the errors that it adds, also after a restart', async (t) => {
  const first = startDevice(t, { parts, tree: load(BROKEN, { lenient: true }) });
  await first.stop();
  const client = await startDevice(t, { parts, state: first.state }).connect();
  await client.ok(
    '<validate><source><running/></source></validate>',
    edit('<kind>b</kind>'),
    edit('<eth><speed>2</speed></eth>'),
    `<copy-config><target><startup/></target><source><config>${BROKEN}</config></source></copy-config>`,
    `<copy-config><target><running/></target><source><config>${BROKEN}</config></source></copy-config>`,
    edit('<kind>b</kind><l nc:operation="delete"><k>1</k></l>'),
  );
  t.regex(await client.config(), /<eth><speed>1/);
  for (const worse of ['<big>2</big>', '<ref>y</ref>', '<l><k>9</k></l>']) {
    t.not(await client.outcome(edit(worse)), 'ok');
  }
  await client.ok(edit('<kind>eth</kind>'), edit('<kind>b</kind>'));
  t.notRegex(await client.config(), /<eth>/);
});

test('the first change of an empty device need not supply what is mandatory', async (t) => {
  const client = await startDevice(t, { parts }).connect();
  await client.ok(edit('<free>1</free>'));
  t.regex(await client.config(), /<free>1/);
});

test('reset takes a file with errors under --lenient, and show and clone give it back', async (t) => {
  const { state, port } = await lab(t, {
    yang,
    log: { debug: ignore, info: ignore, warn: ignore, error: t.fail },
  });
  const reset = ['reset', '--state', state, '--config', fileWith('f.xml', BROKEN)];
  t.regex((await cli(reset)).stderr, /--lenient loads/);
  t.regex((await cli([...reset, '--lenient'])).stderr, /kept: .*needed/);
  t.is((await cli(['show', 'c/l/2', '--state', state])).stdout, 'm:c {\n    l 2 {\n        v 1;\n    }\n}\n');
  const out = join(folderWith(), 'twin');
  const saved = await cloneDevice(
    { host: '127.0.0.1', port, user: 'admin', password: 'admin', timeout: 60_000 },
    ignore,
    out,
    ignore,
  );
  const twin = await lab(t, {
    yang: [join(out, 'yang')],
    config: join(out, 'config.xml'),
    ...(saved.lenient && { lenient: true }),
  });
  t.is(plain(await (await connect(t, twin.port)).config()), plain(BROKEN));
});

test('the stand-in syncs from a device with such errors, and is refused only those that it adds', async (t) => {
  const log = { debug: ignore, info: ignore, warn: ignore, error: t.fail };
  const { port } = await lab(t, { yang, lenient: true, config: fileWith('f.xml', BROKEN), log });
  const endpoint = { host: '127.0.0.1', port, user: 'admin', password: 'admin', timeout: 120_000 };
  const nso = new Controller({ device: 'vtc-1', cdb: folderWith(), validate: true, endpoint }, t.fail);
  const commit = (content) => nso.commit({ file: 'f', text: c(content) });
  await nso.fetchSshHostKeys();
  t.deepEqual(await nso.syncFrom(), { result: 'true' });
  t.like(await commit('<free>1</free><kind>b</kind>'), { result: 'committed' });
  t.like(await commit('<big>2</big>'), { result: 'aborted' });
  t.deepEqual(await nso.compareConfig(), { result: 'equal' });
  const client = await connect(t, port);
  await client.ok(edit('<free>2</free>'));
  t.deepEqual(await nso.syncTo(), { result: 'true' });
  t.is(await client.config(), plain(BROKEN).replace('<kind>a</kind>', '<kind>b</kind><free>1</free>'));
});
