import { Ajv2020 } from 'ajv/dist/2020.js';
import test from 'ava';
import { Parser } from 'tar';
import { inEast, inTenants, inTopology } from '../bench/workloads.js';
import { editConfig, lock } from '../support/client.js';
import { api, basic, EAST, uuid } from '../support/http.js';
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
    ['get', '/overview'],
    ['get', '/choices'],
    ['get', '/onboarding'],
    ['get', '/ned'],
    ['get', '/drills'],
    ['post', '/drills/{name}', 'nothing', { nsoDevice: 'vts' }],
    ['post', '/drill-run/done', '?device=nothing', { task: 1 }],
    ['get', '/drill-run'],
    ['delete', '/drill-run'],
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
  t.deepEqual([...new Set(calls.map(([method, path]) => `${method} ${path}`))].sort(), described.sort());
  for (const [method, path, name, body] of calls) {
    const { code, json, headers } = await http(
      method,
      document.servers[0].url + path.replace(/\{name\}|$/, name ?? ''),
      body,
    );
    t.is(code, { nothing: 400, '?device=nothing': 404 }[name] ?? 200);
    t.true(headers['content-type'] in document.paths[path][method].responses[200].content);
    if (!json) continue;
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

const NEW_NETWORK = inEast(
  inTenants(
    inTopology('shop', `<networks><network><id>${uuid(1)}</id><name>cache</name></network></networks>`),
  ),
);

test('the overview counts the whole lab, and lists a page of devices with the most urgent first', async (t) => {
  const { get, post, devices } = await api(t, { devices: 11, autoConfig: true });
  const synced = async (number) => {
    const nso = await connect(t, devices[number - 1].port);
    await nso.config();
    return nso;
  };
  await Promise.all([1, 10].map(synced));
  await (await synced(9)).ok(editConfig('running', NEW_NETWORK));
  await post('events/site-created?device=vtc-10');
  await post('faults/hold-lock?device=vtc-8', { user: 'operator' });
  await post('faults/hang?device=vtc-7');
  await post('events/link-down?device=vtc-6');

  const page = await get('overview?limit=6');
  t.deepEqual(
    page.devices.map(({ name, troubles }) => [name, troubles[0]]),
    [
      ['vtc-10', 'out-of-sync'],
      ['vtc-9', 'differs-silently'],
      ['vtc-8', 'locks'],
      ['vtc-7', 'faults'],
      ['vtc-6', 'conditions'],
      ['vtc-2', 'never-synced'],
    ],
  );
  t.like(page, {
    total: 11,
    matching: 11,
    untroubled: 1,
    troubles: {
      'out-of-sync': 1,
      'differs-silently': 1,
      locks: 1,
      faults: 2,
      conditions: 1,
      'never-synced': 8,
    },
    controllers: [
      { name: 'admin@127.0.0.1', devices: { 'in-sync': 1, 'out-of-sync': 1, 'differs-silently': 1 } },
    ],
  });
  t.like(page.devices[2], { lockedBy: ['operator'], faults: ['hold-lock'] });
  const names = async (query) => (await get(`overview?${query}`)).devices.map(({ name }) => name);
  t.deepEqual(await names('trouble=faults&offset=1'), ['vtc-7']);
  t.deepEqual(await names('trouble=none'), ['vtc-1']);
  t.deepEqual(await names('device=vtc-1'), ['vtc-1', 'vtc-10', 'vtc-11']);
  t.is((await get('overview?trouble=some')).code, 400);
  await post('events/link-up?device=vtc-6');
  t.deepEqual(await names('trouble=conditions'), []);
});

test('the timeline says since when a copy differs silently, and which sync ended that', async (t) => {
  const { get, post, port } = await api(t, { autoConfig: true });
  const nso = await connect(t, port);
  await nso.config();
  await nso.ok(editConfig('running', NEW_NETWORK));
  await post('events/site-created');
  t.like((await get('timeline')).controllers[0], { syncedNumber: 2, differsSince: 2 });
  await nso.config();
  const { syncs, controllers } = await get('timeline');
  t.deepEqual(
    [...syncs.map(({ differedSince }) => differedSince), controllers[0].differsSince],
    [undefined, 2, undefined],
  );
});

test("a silent difference that the controller's own commit has ended is forgotten", async (t) => {
  const { get, port } = await api(t, { autoConfig: true });
  const nso = await connect(t, port);
  const differsSince = async () => (await get('timeline')).controllers[0].differsSince;
  await nso.config();
  await nso.ok(editConfig('running', NEW_NETWORK));
  const removal = '<network xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0" nc:operation="delete">';
  await nso.ok(editConfig('running', NEW_NETWORK.replace('<network>', removal)));
  t.is(await differsSince(), undefined);
  await nso.ok(editConfig('running', NEW_NETWORK));
  await nso.ok(editConfig('running', NEW_NETWORK.replace('cache', 'store')));
  t.is(await differsSince(), 4);
});

test("the fabric has the inventory's cables between switches, or else one from each leaf to each spine", async (t) => {
  const { get, rest } = await api(t);
  const east = async () => (await get('fabric')).sites[0];
  const { switches, links, areLinksInferred } = await east();
  t.deepEqual(
    switches.filter(({ isVtsr }) => isVtsr).map(({ name }) => name),
    ['east-vtsr-1'],
  );
  t.deepEqual([links.length, areLinksInferred], [10, true]);
  t.true(links.every(({ from, to }) => /leaf|border/.test(from) && /spine/.test(to)));

  const port = {
    name: 'Ethernet1/49',
    'connection-type': 'cisco-vts-identities:fabric',
    servers: { server: [{ name: 'east-spine-2' }] },
  };
  const { code, text } = await rest('PATCH', `${EAST}/cisco-vts/devices/device/east-leaf-1/ports`, {
    ports: { port: [port] },
  });
  t.is(code, 204, text);
  const cabled = await east();
  t.deepEqual(
    [cabled.links, cabled.areLinksInferred],
    [[{ from: 'east-leaf-1', to: 'east-spine-2' }], false],
  );
  t.false(cabled.hosts.some(({ name }) => name === 'east-spine-2'));
});

test('the choices are the names that exist, in the whole lab or in one site', async (t) => {
  const { get } = await api(t);
  const all = await get('choices');
  t.deepEqual(
    [all.site, all.host],
    [
      ['east', 'west'],
      ['baremetal-1', 'compute-1', 'compute-2'],
    ],
  );
  t.true(all.device.includes('west-leaf-1'));
  t.deepEqual((await get('choices?site=west')).host, []);
});

test('the onboarding commands have the ports of the running lab, and not its password', async (t) => {
  const { get, devices } = await api(t, { devices: 2 });
  const text = async (query) => (await get(`onboarding?${query}`)).commands.join('\n');
  const all = await text('host=192.0.2.9');
  for (const { name, port } of devices) t.true(all.includes(`${name} address 192.0.2.9 port ${port} `));
  t.regex(all, /remote-password <your password>/);
  t.notRegex(await text('device=vtc-2'), /vtc-1/);
  t.regex(await text('style=C&nsoVersion=4'), /^devices device vtc-1 .* ned-id netconf$/m);
  t.regex(await text('host=a%0Acommit'), /address "a\\ncommit" port/);
});

test('the NED comes as an archive of the modules and their build script', async (t) => {
  const { http } = await api(t);
  const { bytes, headers } = await http('GET', '/control/v1/ned');
  const modes = new Map();
  new Parser({ onReadEntry: (entry) => modes.set(entry.path, entry.mode) && entry.resume() }).end(bytes);
  t.is(headers['content-disposition'], 'attachment; filename="vts-sim-ned.tar.gz"');
  t.true(modes.has('vts-sim-ned/yang/vts-service.yang'));
  t.is(modes.get('vts-sim-ned/build.sh') & 0o100, 0o100);
});
