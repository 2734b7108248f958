import test from 'ava';
import { commandsFor } from '../../src/controller/ncs-cli.js';
import { RestconfNso } from '../../src/controller/restconf-nso.js';
import { loadSchema } from '../../src/yang/load.js';
import { fileWith, model } from '../support/files.js';
import { mockNso } from '../support/mock-nso.js';
import { parseXml } from '../support/xml.js';

const schema = loadSchema({ paths: [model('bench-fabric')] }, () => undefined);
const { namespace, prefix } = schema.modules.all.find(({ name }) => name === 'bench-fabric');
const commit = (xml, ...flags) => ({
  name: 'commit',
  flags,
  changes: {
    file: 'c.xml',
    text: `<fabric xmlns="${namespace}" xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0">${xml}</fabric>`,
  },
});
const MIXED = commit(
  '<tenant nc:operation="delete"><name>a/b</name></tenant><tenant><name>R&amp;D 1</name></tenant>',
  'no-overwrite',
);

async function nsoFor(t, access = {}) {
  const mock = await mockNso(t);
  const nso = new RestconfNso(
    { url: mock.url, user: 'admin', password: 'admin', device: 'vtc-1', ...access },
    schema,
    t.fail,
  );
  return { ...mock, nso };
}

test('a commit with a removal goes to NSO as one YANG Patch', async (t) => {
  const { nso, requests } = await nsoFor(t);
  t.deepEqual(await nso.perform(MIXED), { result: 'committed' });
  const { method, url, type, body } = requests.at(-1);
  t.deepEqual(
    [method, url, type],
    ['PATCH', '/restconf/data/tailf-ncs:devices/device=vtc-1?no-overwrite', 'application/yang-patch+xml'],
  );
  const patch = parseXml(body);
  t.deepEqual(patch.values('operation'), ['remove', 'merge']);
  t.deepEqual(patch.values('target'), ['/config/bench-fabric:fabric/tenant=a%2Fb', '/config']);
  t.deepEqual(patch.values('name'), ['R&D 1']);
});

for (const [version, query] of [
  ['6.6.1', 'no-overwrite'],
  ['6.7', `params=${encodeURIComponent(btoa('{"no-overwrite":{}}'))}`],
  ['7.1', `params=${encodeURIComponent(btoa('{"no-overwrite":{}}'))}`],
]) {
  test(`commit flags go to NSO ${version} as its manual says`, async (t) => {
    const { nso, requests, runVersion } = await nsoFor(t);
    runVersion(version);
    await nso.perform(MIXED);
    t.is(requests.at(-1).url.split('?')[1], query);
  });
}

for (const tag of ['operation-failed', 'malformed-message', 'invalid-value']) {
  test(`a refusal by the device is told by its message, also with the tag ${tag}`, async (t) => {
    const { nso, answerWith } = await nsoFor(t);
    for (const info of [
      'Network Element Driver: device vtc-1: out of sync',
      'RPC error towards vtc-1: in_use: locked',
      'Failed to connect to device vtc-1: connection refused',
    ]) {
      answerWith(400, { errors: { error: [{ 'error-tag': tag, 'error-message': info }] } });
      t.deepEqual(await nso.perform(MIXED), { result: 'aborted', info });
    }
  });
}

test('a partial-sync-from names its paths below the device', async (t) => {
  const { nso, requests, answerWith } = await nsoFor(t);
  answerWith(200, { 'tailf-ncs:output': { 'sync-result': [{ device: 'vtc-1', result: true }] } });
  await nso.perform({ name: 'partial-sync-from', paths: ['/fabric/tenant/a'] });
  t.deepEqual(JSON.parse(requests[0].body)['tailf-ncs:input'].path, [
    `/ncs:devices/ncs:device[ncs:name='vtc-1']/ncs:config/${prefix}:fabric/${prefix}:tenant[${prefix}:name='a']`,
  ]);
});

test('a wrong login or device is no outcome of a drill, but an error that says what to mend', async (t) => {
  const wrongLogin = await nsoFor(t, { password: 'x' });
  await t.throwsAsync(wrongLogin.nso.perform({ name: 'connect' }), {
    message: /refuses --nso-user and --nso-password/,
  });
  const wrongDevice = await nsoFor(t, { device: 'other' });
  wrongDevice.manage([{ name: 'vtc-1' }]);
  await t.throwsAsync(wrongDevice.nso.perform({ name: 'connect' }), { message: /no device "other"/ });
});

for (const [status, json, action, expected] of [
  [200, { hello: 'world' }, { name: 'compare-config' }, /does not answer as an NSO does$/],
  [200, { hello: 'world' }, MIXED, /does not answer as an NSO does$/],
  [204, undefined, { name: 'connect' }, /does not answer as an NSO does$/],
  [
    400,
    { errors: { error: [{ 'error-tag': 'malformed-message', 'error-message': 'no such node' }] } },
    MIXED,
    /refuses the request: no such node$/,
  ],
  [200, { 'tailf-ncs:output': { result: 'locked' } }, { name: 'check-sync' }, /^false: locked$/],
]) {
  test(`an odd answer to ${action.name} passes for no outcome: ${status} ${JSON.stringify(json)}`, async (t) => {
    const { nso, answerWith } = await nsoFor(t);
    answerWith(status, json);
    t.regex(
      await nso.perform(action).then(
        ({ result, info }) => `${result}: ${info}`,
        ({ message }) => message,
      ),
      expected,
    );
  });
}

test('a person gets the same commit as ncs_cli commands', (t) => {
  t.deepEqual(commandsFor(MIXED, ['vtc-1'], schema, t.fail), [
    'configure',
    `delete devices device vtc-1 config ${prefix}:fabric tenant a/b`,
    `set devices device vtc-1 config ${prefix}:fabric tenant "R&D 1"`,
    'commit no-overwrite',
    'exit no-confirm',
  ]);
});

test("a quote in NSO's name for a device stays inside the name", (t) => {
  const action = { name: 'partial-sync-from', paths: ['/fabric'] };
  t.deepEqual(commandsFor(action, ["bob's"], schema, t.fail), [
    String.raw`request devices partial-sync-from path [ "/devices/device[name=\"bob's\"]/config/${prefix}:fabric" ]`,
  ]);
});

test("a person gets an identity with its module's prefix", (t) => {
  const module = `module long-name { namespace "urn:l"; prefix l; identity kind; identity big { base kind; }
    list item { key kind; leaf kind { type identityref { base kind; } } leaf like { type identityref { base kind; } } } }`;
  const own = loadSchema({ paths: [fileWith('long-name.yang', module)] }, t.fail);
  const changes = { file: 'c.json', text: '{"item": [{"kind": "long-name:big", "like": "long-name:big"}]}' };
  t.is(
    commandsFor({ name: 'commit', flags: [], changes }, ['d'], own, t.fail)[1],
    'set devices device d config l:item l:big like l:big',
  );
});

test("a file in NSO's form gives each device its own change, in one patch and in one commit", async (t) => {
  const entry = (name, tenant) => ({
    name,
    config: { 'bench-fabric:fabric': { tenant: [{ name: tenant }] } },
  });
  const text = JSON.stringify({ 'tailf-ncs:devices': { device: [entry('a', 'x'), entry('b', 'y')] } });
  const action = { name: 'commit', flags: [], changes: { file: 'c.json', text } };
  const { nso, requests } = await nsoFor(t);
  await nso.commitOnAll(action, ['a', 'b']);
  const patch = parseXml(requests[0].body);
  t.is(requests[0].url, '/restconf/data/tailf-ncs:devices');
  t.deepEqual(patch.values('target'), ['/device=a/config', '/device=b/config']);
  t.deepEqual(patch.values('name'), ['x', 'y']);
  t.deepEqual(commandsFor(action, ['a', 'b'], schema, t.fail).slice(1, -1), [
    `set devices device a config ${prefix}:fabric tenant x`,
    `set devices device b config ${prefix}:fabric tenant y`,
    'commit',
  ]);
});
