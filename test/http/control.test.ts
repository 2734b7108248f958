import { Ajv2020 } from 'ajv/dist/2020.js';
import test from 'ava';
import { CONTROL_ROUTES } from '../../src/http/control/routes.js';
import { VTS_ROUTES } from '../../src/vts/control/routes.js';
import { editConfig, lock } from '../support/client.js';
import { api, basic } from '../support/http.js';
import { connect } from '../support/lab.js';

test('no route but the health check answers without the login', async (t) => {
  const { http, get } = await api(t);
  t.is((await http('GET', '/healthz', undefined, {})).code, 200);
  for (const headers of [
    {},
    basic('admin:wrong'),
    basic('root:admin'),
    { authorization: 'Bearer guess' },
    { authorization: 'Bearer' },
  ]) {
    for (const [method, path] of [
      ['GET', '/control/v1/status'],
      ['POST', '/control/v1/events/site-created'],
      ['GET', '/unknown'],
      ['GET', '/api/running'],
      ['GET', '/control/v1/openapi.json'],
    ]) {
      t.is((await http(method, path, undefined, headers)).code, 401);
      // The right password keeps the next wrong one from being slowed.
      await get('status');
    }
  }
  t.is((await get('history')).total, 1);
});

test("a request from another site's page is refused, even with the login", async (t) => {
  const { raw, httpUrl } = await api(t);
  const from = async (headers) =>
    (await raw('POST', '/control/v1/reset', '', { ...basic('admin:admin'), ...headers })).code;
  t.is(await from({ origin: 'https://example.com' }), 403);
  t.is(await from({ 'sec-fetch-site': 'cross-site' }), 403);
  t.is(await from({ origin: httpUrl, 'sec-fetch-site': 'same-origin' }), 200);
});

test('a bad request gets a 4xx that names the cause, and changes nothing', async (t) => {
  const { get, post } = await api(t);
  for (const [answer, code, message] of [
    [post('events/site-craeted'), 400, /did you mean "site-created"/],
    [post('events/site-created', { nmae: 'x' }), 400, /did you mean "name"/],
    [post('events/site-created', { id: 'x' }), 400, /site\/id: .*UUID/],
    [post('events/site-created', { name: 'a\0' }), 400, /control character/],
    [post('events/site-created', { name: '' }), 400, /must not be empty/],
    [get('reset'), 405, /takes POST/],
    [post('events/site-created', { name: 'east' }), 409, /name "east" exists already/],
    [post('events/site-created', { id: '11111111-1111-4111-8111-111111111111' }), 409, /exists already/],
    [post('events/site-created', { name: ['x'] }), 400, /^body\.name/],
    [post('events/site-created', '{'), 400, /not JSON/],
    [post('events/site-created?device=vtc-9'), 404, /this lab has vtc-1/],
    [post('rollback'), 409, /cannot be undone/],
    [post('rollback', { to: 7 }), 400, /no change "7"/],
    [post('rollback', { too: 1 }), 400, /too/],
    [get('history?limit=0'), 400, /query\.limit/],
    [get('diff?to=1'), 400, /needs from/],
    [get('nothing'), 404, /no route/],
  ]) {
    t.like(await answer, { code });
    t.regex((await answer).error.message, message);
  }
  t.is((await get('history')).total, 1);
});

test('history gives each change with its id, time, user, source and diff, and no password', async (t) => {
  const { get, post, port } = await api(t);
  const client = await connect(t, port);
  const group =
    '<group><name>g</name><default-map><remote-password>hunter2</remote-password></default-map></group>';
  await client.ok(
    editConfig(
      'running',
      `<devices xmlns="urn:vts-sim:yang:vts-devices"><authgroups>${group}</authgroups></devices>`,
    ),
  );
  const id = await client.transactionId();
  await post('events/site-created', { name: '<b>north</b>' });

  const { changes } = await get('history');
  t.like(changes, [
    {
      number: 3,
      id: await client.transactionId(),
      user: 'admin',
      source: 'gui',
      action: 'site-created',
      truncated: false,
    },
    { number: 2, id, user: 'admin', source: 'netconf', address: '127.0.0.1', action: 'edit-config' },
    { number: 1, source: 'system', truncated: true },
  ]);
  t.regex(changes[0].time, /^20\d\d-.*Z$/);
  t.regex(changes[0].diff, /^\+ +name "<b>north<\/b>";$/m);
  const diff = await get(`diff?change=${id}`);
  t.deepEqual(diff.edits, [
    {
      operation: 'create',
      path: "/vts-devices:devices/authgroups/group[name='g']",
      after: { name: 'g', 'default-map': { 'remote-password': '********' } },
    },
  ]);
  t.notRegex(JSON.stringify([changes, diff]), /hunter2/);
});

test('rollback and reset restore earlier configurations as new changes', async (t) => {
  const { get, post, port } = await api(t);
  const client = await connect(t, port);
  const versions = [undefined, await client.config()];
  for (let n = 2; n <= 5; n++) {
    await post('events/site-created');
    versions.push(await client.config());
  }
  t.is((await get('diff?from=2&to=4')).edits.length, 2);
  for (const [path, body, version] of [
    ['rollback', {}, 4],
    ['rollback', { change: 3 }, 2],
    ['rollback', { to: 5 }, 5],
    ['reset', {}, 1],
  ]) {
    t.is((await post(path, body)).change.id, await client.transactionId());
    t.true((await client.config()) === versions[version]);
  }
  t.like(await post('reset'), { change: null, transactionId: await client.transactionId() });
  t.is((await get('history?limit=1')).total, 9);
});

test('status shows sessions and locks, and an event is told who holds one', async (t) => {
  const { get, post, port } = await api(t);
  await (await connect(t, port)).ok(lock('candidate'));
  t.like((await get('status')).devices, [
    { name: 'vtc-1', port, sessions: [{ id: 1, user: 'admin' }], locks: [{ on: 'candidate', sessionId: 1 }] },
  ]);
  const { code, error } = await post('events/site-created');
  t.deepEqual([code, error.tag], [409, 'in-use']);
  t.regex(error.message, /candidate is locked by user admin \(NETCONF session 1 from 127\.0\.0\.1\)/);
});

test('the OpenAPI document describes every route, and each answer fits it', async (t) => {
  const { http, port } = await api(t);
  await (await connect(t, port)).config();
  const { json: document } = await http('GET', '/control/v1/openapi.json');
  const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(document, 'api');
  const calls = [
    ['post', '/events/{name}', 'site-created', { name: 'north' }],
    ['post', '/events/{name}', 'nothing', {}],
    ['post', '/faults/{name}', 'hold-lock', { count: 2 }],
    ['get', '/faults'],
    ['get', '/status'],
    ['delete', '/faults/{name}', 'hold-lock'],
    ['delete', '/faults'],
    ['get', '/history'],
    ['get', '/diff'],
    ['get', '/show'],
    ['get', '/catalog'],
    ['get', '/activity'],
    ['get', '/devices'],
    ['get', '/timeline'],
    ['get', '/history/{name}', '2'],
    ['get', '/fabric'],
    ['get', '/switches/{name}', 'east-leaf-1'],
    ['get', '/tree'],
    ['get', '/search', '?text=east'],
    ['get', '/values', '?xpath=/devices/device'],
    ['post', '/rollback', '', { change: 2 }],
    ['post', '/reset'],
    ['post', '/all/faults/{name}', 'hold-lock', {}],
    ['post', '/all/events/{name}', 'site-created', { name: 'refused' }],
    ['get', '/all/faults'],
    ['delete', '/all/faults/{name}', 'hold-lock'],
    ['delete', '/all/faults'],
    ['post', '/all/reset'],
  ];
  const described = Object.entries(document.paths).flatMap(([path, item]) =>
    Object.keys(item).map((method) => `${method} ${path}`),
  );
  t.is(described.length, CONTROL_ROUTES.length + VTS_ROUTES.length);
  t.deepEqual([...new Set(calls.map(([method, path]) => `${method} ${path}`))].sort(), described.sort());
  for (const [method, path, name, body] of calls) {
    const { code, json } = await http(
      method,
      document.servers[0].url + path.replace(/\{name\}|$/, name ?? ''),
      body,
    );
    t.is(code, name === 'nothing' ? 400 : 200);
    const fits = (place, value) => {
      const pointer = `paths/${encodeURIComponent(path.replaceAll('/', '~1'))}/${method}/${place}`;
      t.true(ajv.validate(`api#/${pointer}/content/application~1json/schema`, value), ajv.errorsText());
    };
    fits(`responses/${code === 200 ? code : 'default'}`, json);
    if (body) fits('requestBody', body);
  }
});

test('values and activity show no secret', async (t) => {
  const { get, port } = await api(t);
  const client = await connect(t, port);
  await client.rpc('<lock><target><running/></target></lock>');
  await client.rpc('<lock><target><running/></target></lock>');
  const { acts } = await get('activity?after=1');
  t.deepEqual(
    acts.map(({ operation, subjects, outcome }) => [operation, ...subjects, outcome].join(' ')),
    ['lock running ok', 'lock running lock-denied'],
  );
  const { nodes } = await get('values?xpath=//remote-password');
  t.deepEqual([...new Set(nodes.map(({ value }) => value))], ['********']);
});
