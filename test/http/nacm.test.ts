import test from 'ava';
import { fileWith } from '../support/files.js';
import { api, basic, EAST } from '../support/http.js';

const OLGA = basic('olga:secret');
const users = fileWith('users.yaml', 'users: [{ name: olga, password: secret, groups: [operators] }]');
const deny = (name, subject) => ({ name, ...subject, action: 'deny' });
const HIDDEN = "/devices/device[name='west-leaf-1']";

async function start(t, ...rules) {
  const lab = await api(t, { nacm: true, users });
  const configure = async (nacm) => t.is((await lab.rest('PATCH', '/nacm', { nacm })).code, 204);
  await configure({
    'write-default': 'permit',
    'rule-list': { name: 'l', group: ['operators'], rule: rules },
  });
  const rest = (method, path, body?) => lab.rest(method, path, body, OLGA);
  const restconf = (method, path, body?, type = 'data') =>
    lab.http(method, `/restconf${path}`, body, {
      ...OLGA,
      accept: 'application/yang-data+json',
      'content-type': `application/yang-${type}+json`,
    });
  return { lab, configure, rest, restconf };
}

test('the REST API hides and guards data, also in rollbacks, dry runs and switches', async (t) => {
  const { lab, rest } = await start(t, deny('r', { path: HIDDEN }));
  const port = { device: { port: 830 } };
  t.is((await lab.rest('PATCH', '/devices/device/west-leaf-1', port)).code, 204);
  for (const path of ['/devices?deep', '/api/operational/devices?deep', '/api/rollbacks/1']) {
    const { code, text } = await rest('GET', path);
    t.is(code, 200, path);
    t.notRegex(text, /west-leaf-1|nacm/, path);
  }
  t.is((await rest('GET', '/devices/device/west-leaf-1')).code, 404);
  t.is((await rest('GET', '/nacm')).code, 404);
  for (const request of [
    ['PUT', '/devices/device/west-leaf-1', port],
    ['PATCH', '/api/running', { 'ietf-netconf-acm:nacm': { 'enable-nacm': false } }],
    ['POST', '/_rollback', { file: 0 }],
    ['PATCH', '/devices/device/east-leaf-1?dryrun', port],
    ['GET', '/devices/device/east-leaf-1/config'],
  ]) {
    t.is((await rest(...request)).code, 403, request[1]);
  }
  t.is((await rest('PATCH', '/devices/device/east-leaf-1', port)).code, 204);
  t.is((await rest('POST', '/_rollback', { file: 0 })).code, 204);
  t.is((await rest('GET', `${EAST}/name`)).code, 200);
});

test('RESTCONF hides and guards data, and each method needs the right to its operation', async (t) => {
  const { configure, rest, restconf } = await start(t, deny('r', { path: HIDDEN }));
  const devices = '/data/vts-devices:devices';
  const patch = (name) => {
    const edit = {
      'edit-id': '1',
      operation: 'merge',
      target: `/device=${name}`,
      value: { 'vts-devices:device': [{ name, port: 830 }] },
    };
    return restconf(
      'PATCH',
      devices,
      { 'ietf-yang-patch:yang-patch': { 'patch-id': 'p', edit: [edit] } },
      'patch',
    );
  };
  const read = await restconf('GET', devices);
  t.regex(read.text, /east-leaf-1/);
  t.notRegex(read.text, /west-leaf-1/);
  t.is((await restconf('GET', '/data/ietf-netconf-acm:nacm')).code, 404);
  t.deepEqual([(await patch('west-leaf-1')).code, (await patch('east-leaf-1')).code], [403, 200]);
  await configure({ 'exec-default': 'deny' });
  const replies = [
    await patch('east-leaf-1'),
    await restconf('GET', devices),
    await restconf('POST', `${devices}/device=east-leaf-1/check-sync`),
    await rest('GET', '/devices'),
    await rest('DELETE', '/devices/device/east-leaf-1/port'),
    await rest('POST', '/devices/device/east-leaf-1/_operations/check-sync'),
  ];
  t.deepEqual(new Set(replies.map(({ code }) => code)), new Set([403]));
});

test('a hidden transaction id is in no ETag, and the ETag still guards a write', async (t) => {
  const { lab, configure, rest } = await start(t);
  const path = '/devices/device/east-leaf-1';
  const idNow = async () => (await lab.rest('GET', path)).headers.etag;
  t.is((await rest('GET', path)).headers.etag, await idNow());
  await configure({ 'rule-list': { name: 'l', rule: deny('r', { path: '/netconf-state/datastores' }) } });
  const { etag } = (await rest('GET', path)).headers;
  t.not(etag, await idNow());
  const write = () => lab.rest('PATCH', path, { device: { port: 831 } }, { ...OLGA, 'if-match': etag });
  t.is((await write()).code, 204);
  const { code, text } = await write();
  t.deepEqual([code, text.includes(await idNow())], [412, false]);
});

test('a restricted user gets neither the console, nor the metrics, nor any route of the control API', async (t) => {
  const { lab, configure } = await start(t);
  const { paths } = await lab.get('openapi.json');
  const routes = Object.entries(paths).flatMap(([path, item]) =>
    Object.keys(item).map((method) => [method, `/control/v1${path.replace('{name}', 'x')}`]),
  );
  const pages = ['/', '/console/main.js', '/metrics', '//control/v1/status', '/%63ontrol/v1/status'];
  for (const [method, path] of [...routes, ...pages.map((page) => ['get', page])]) {
    t.is((await lab.http(method, path, undefined, OLGA)).code, 403, path);
  }
  t.true((await lab.status()).nacm);
  await configure({ 'enable-nacm': false });
  t.is((await lab.http('GET', '/control/v1/status', undefined, OLGA)).code, 200);
});
