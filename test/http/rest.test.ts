import test from 'ava';
import { lock } from '../support/client.js';
import { model } from '../support/files.js';
import { api, EAST, EAST_ID, IDS, SHOP, uuid } from '../support/http.js';
import { connect } from '../support/lab.js';

const XML = { accept: 'application/vnd.yang.data+xml', 'content-type': 'application/vnd.yang.data+xml' };
const NETWORKS = `${SHOP}/networks`;
const TENANTS = `${EAST}/cisco-vts/tenants`;

test('PUT replaces, PATCH merges, POST creates and DELETE removes', async (t) => {
  const { rest, read } = await api(t);
  const path = `${NETWORKS}/network/${uuid(1)}`;
  const code = async (...words) => (await rest(...words)).code;
  t.is(await code('PATCH', path, { network: { name: 'a' } }), 404);
  t.like(await rest('POST', NETWORKS, { network: { id: uuid(1), name: 'a', shared: true } }), {
    code: 201,
    headers: { location: `/api/running${path}` },
  });
  t.is(await code('POST', NETWORKS, { network: { id: uuid(1) } }), 409);
  t.is(await code('POST', path, { id: uuid(2) }), 400);
  t.is(await code('PATCH', path, { network: { name: 'b' } }), 204);
  t.like(await read(path), { name: 'b', shared: true });
  t.is(await code('PUT', path, { network: { name: 'c' } }), 204);
  t.like(await read(path), { name: 'c', shared: undefined });
  t.is(await code('PUT', `${path}/name`, { name: 'd' }), 204);
  t.is(await read(`${path}/name`), 'd');
  t.deepEqual([await code('DELETE', path), await code('DELETE', path), await read(path)], [204, 404, 404]);
  t.is(await code('PUT', path, { network: { name: 'e' } }), 201);
});

for (const [name, headers] of Object.entries({ JSON: {}, XML })) {
  test(`what GET gives in ${name} can be PUT back, and changes nothing`, async (t) => {
    const { rest, get } = await api(t);
    for (const path of ['', EAST, '/devices/device/east-leaf-1']) {
      const { text } = await rest('GET', `${path}?deep`, undefined, headers);
      t.like(await rest('PUT', path, text, headers), { code: 204, text: '' });
    }
    t.is((await get('history')).total, 1);
  });
}

test('deep, shallow, select, offset and limit shape a reply', async (t) => {
  const { read } = await api(t);
  t.deepEqual((await read(TENANTS)).tenant, [{ name: 'admin' }, { name: 'shop' }]);
  t.is((await read(`${TENANTS}?deep`)).tenant[1].topologies.topology[0].networks.network[0].name, 'web');
  t.like(await read(`${EAST}?shallow`), { name: 'east' });
  t.deepEqual((await read(`${EAST}?shallow`))['cisco-vts:cisco-vts'], {});
  const entries = async (query) => Object.values(await read(`${NETWORKS}/network?${query}`))[0];
  t.deepEqual(await entries('select=id;name'), [
    { id: IDS.web, name: 'web' },
    { id: IDS.db, name: 'db' },
  ]);
  t.deepEqual(
    (await entries('offset=1')).map(({ name }) => name),
    ['db'],
  );
  t.deepEqual(
    (await entries('limit=1')).map(({ name }) => name),
    ['web'],
  );
  t.is(await read(`${NETWORKS}/network?offset=2`), 204);
});

test('state data is under /api/operational alone', async (t) => {
  const { rest, read } = await api(t);
  const path = '/devices/device/east-leaf-1/state';
  t.is((await read(`/api/operational${path}`))['oper-state'], 'enabled');
  t.is((await read(path))['oper-state'], undefined);
  t.is((await rest('DELETE', `/api/operational${path}`)).code, 405);
});

test('dryrun shows the diff, derived data included, and changes nothing', async (t) => {
  const { rest, get } = await api(t);
  const { json } = await rest('POST', `${NETWORKS}?dryrun`, { network: { id: uuid(1), name: 'trial' } });
  t.regex(json['dryrun-result'].cli['local-node'].data, /\+ +name trial;[^]*\+ +vts-allocated-vni 10004;/);
  t.is((await get('history')).total, 1);
});

test('the ETag is the transaction id, and guards reads and writes', async (t) => {
  const { rest, status } = await api(t);
  const { etag } = (await rest('GET', EAST)).headers;
  t.is(etag, (await status()).transactionId);
  t.is((await rest('GET', EAST, undefined, { 'if-none-match': etag })).code, 304);
  const write = (description) => rest('PATCH', EAST, { description }, { 'if-match': `"${etag}"` });
  t.is((await write('first')).headers.etag, (await status()).transactionId);
  t.is((await write('second')).code, 412);
});

test('a REST write puts a controller behind, and a lock holds it off', async (t) => {
  const { rest, status, port } = await api(t);
  const nso = await connect(t, port);
  await nso.config();
  await rest('PATCH', EAST, { description: 'x' });
  t.like((await status()).controllers[0], { behind: 1, missed: [{ source: 'rest', action: 'PATCH site' }] });
  await nso.ok(lock('running'));
  t.like(await rest('PATCH', EAST, { description: 'y' }), {
    code: 409,
    json: { errors: { error: [{ 'error-tag': 'in-use' }] } },
  });
});

test("it serves a user's own modules, and a key stays text", async (t) => {
  const { rest, read } = await api(t, { yang: [model('bench-fabric')] });
  const name = 'a/b,<c> "%"';
  const { code, headers } = await rest('POST', '/fabric', { tenant: { name } });
  t.is(code, 201);
  t.is((await read(headers.location)).name, name);
  t.regex((await rest('GET', headers.location, undefined, XML)).text, /<name>a\/b,&lt;c&gt; /);
});

test('PUT replaces a leaf-list, keeps the XML of an anydata, and refuses an empty key', async (t) => {
  const { rest, read } = await api(t, { yang: [model('all-types')] });
  for (const steps of [
    ['z', 'a', 'b'],
    ['n', 'z'],
  ]) {
    await rest('PUT', '/values/steps', { steps });
    t.deepEqual((await read('/values')).steps, steps);
  }
  const content = '<a xmlns="urn:other" k="v"><b>t</b></a>';
  await rest('PUT', '/values/extra', `<extra>${content}</extra>`, XML);
  t.regex((await rest('GET', '/values/extra', undefined, XML)).text, new RegExp(content));
  t.regex((await rest('POST', '', { rule: { name: '' } })).text, /empty key/);
});

test('a bad request gets a 4xx that names the cause, and changes nothing', async (t) => {
  const { rest, get } = await api(t);
  const network = `${NETWORKS}/network/${IDS.web}`;
  for (const [request, code, message] of [
    [['GET', '/vts-servise'], 404, /did you mean "vts-service"/],
    [['GET', '/vts-service/sites/site//cisco-vts'], 400, /named by its id/],
    [['GET', `${EAST}?depth=2`], 400, /"depth"/],
    [['GET', `${EAST}?deep&shallow`], 400, /exclude/],
    [['GET', `${EAST}?select=nmae`], 400, /nmae/],
    [['GET', `${TENANTS}/tenant?limit=-1`], 400, /limit must be/],
    [['GET', EAST, undefined, { accept: 'text/html' }], 406, /XML or JSON/],
    [['PATCH', EAST], 400, /needs a body/],
    [['PATCH', EAST, '{“site”: {}}'], 400, /U\+201C|“/],
    [['PATCH', EAST, '{"site": {"name": "a",}}'], 400, /line 1/],
    [['PATCH', EAST, '<site><name>a</site>', XML], 400, /malformed-message/],
    [['PATCH', EAST, { site: { nmae: 'a' } }], 400, /did you mean "name"/],
    [['PATCH', EAST, { site: { id: uuid(1) } }], 400, /a key cannot be changed/],
    [['POST', '/vts-service/sites', { site: { id: '', name: 'a' } }], 400, /invalid-value/],
    [['PUT', `${NETWORKS}/network/${uuid('s6')}`, {}], 400, /not a valid uuid/],
    [['PATCH', network, { 'provider-segmentation-id': 'null' }], 400, /invalid-value/],
    [['DELETE', `${EAST}/id`], 405, /a key/],
    [['PUT', TENANTS, 'null'], 400, /needs a body/],
    [['PUT', network, {}, { 'if-none-match': '*' }], 412, /exists already/],
    [['DELETE', ''], 405, /cannot be deleted/],
  ]) {
    const answer = await rest(...request);
    t.is(answer.code, code, request[1]);
    t.regex(answer.text.replaceAll('\\"', '"'), message);
  }
  t.is((await get('history')).total, 1);
});

test("the spellings of Cisco's guide and of real clients are accepted, and stored canonically", async (t) => {
  const { rest, read } = await api(t);
  const subnet = `${SHOP}/subnetworks/subnetwork/${uuid(1)}`;
  const web = `${NETWORKS}/network/${IDS.web}`;
  const router = `${SHOP}/routers/router/${IDS.router}`;
  const domains = `${EAST}/cisco-vts/infrastructure-policy/admin-domains`;
  const policy = `${domains}/admin-domain/east-domain/l2-gateway-groups/l2-gateway-group/east-l2/policy-parameters`;
  const device = '/devices/device/east-spine-1/n9k-extension:device-info';
  const content = { 'network-id': ` ${IDS.db} `, cidr: '2001:DB8:7::0/64', 'ip-version': 6 };
  for (const [method, path, body, where, expected] of [
    [
      'PUT',
      `${SHOP}/subnets/subnet/${uuid(1)}`,
      { subnet: [content] },
      subnet,
      { cidr: '2001:db8:7::/64', 'network-id': IDS.db },
    ],
    [
      'PATCH',
      `${EAST}/cisco-vts/infra-policy/admin-domains/`,
      { 'admin-domains': { 'administrative-domain': { name: 'd' } } },
      `${domains}/admin-domain/d`,
      { name: 'd' },
    ],
    [
      'PATCH',
      web,
      { network: { shared: 'true', 'provider-segmentation-id': '77' } },
      web,
      { shared: true, 'provider-segmentation-id': 77 },
    ],
    [
      'PATCH',
      web,
      { status: 'vts-ids:down', name: ' spaced ' },
      web,
      { status: 'cisco-vts-identities:down', name: ' spaced ' },
    ],
    [
      'PATCH',
      web,
      { status: 'active', 'template-maps': { 'template-map': [] } },
      web,
      { status: 'cisco-vts-identities:active' },
    ],
    [
      'PATCH',
      router,
      { 'router-gateway-ipv6-address': null },
      router,
      { 'router-gateway-ipv6-address': undefined },
    ],
    ['PATCH', policy, { 'arp-suppression': null }, policy, { 'arp-suppression': [null] }],
    [
      'PATCH',
      device,
      { 'device-use': 'BORDER-LEAF' },
      device,
      { 'device-use': 'cisco-vts-identities:border-leaf' },
    ],
    [
      'PUT',
      `${TENANTS}/tenant`,
      { tenant: { name: 'keyless' } },
      `${TENANTS}/tenant/keyless`,
      { name: 'keyless' },
    ],
    [
      'POST',
      '//api/running/vts-service/sites',
      { site: { id: EAST_ID, description: 'again' } },
      EAST,
      { name: 'east', description: 'again' },
    ],
  ]) {
    const { code, text } = await rest(method, path, body);
    t.true(code === 201 || code === 204, `${path}: ${text}`);
    t.like(await read(where), expected);
  }
});

test("an authgroup's password reaches no log, status or history", async (t) => {
  const lines = [];
  const note = (...words) => lines.push(JSON.stringify(words));
  const { rest, post, get, port } = await api(t, {
    log: { debug: note, info: note, warn: note, error: note },
  });
  await (await connect(t, port)).config();
  const path = '/devices/authgroups/group/vts-default/umap/admin/remote-password';
  t.is((await rest('PUT', path, { 'remote-password': 'hunter-1' })).code, 204);
  const answers = [
    await post('events/gui-edit', { path, value: 'hunter-2' }),
    await post('faults/race', { rpc: 'get', path, value: 'hunter-3' }),
    ...(await Promise.all(['status', 'history', 'diff', 'faults'].map(get))),
  ];
  t.true(answers.every(({ code }) => code === 200));
  t.notRegex(JSON.stringify([answers, lines]), /hunter|demo-only/);
});

test('rollback files list the changes, newest first, and undo them', async (t) => {
  const { rest, read } = await api(t);
  for (const description of ['one', 'two']) await rest('PATCH', `/api/config${EAST}`, { description });
  t.like((await read('/api/rollbacks')).file, [{ name: '0', creator: 'admin', via: 'rest' }, { name: '1' }]);
  t.regex(
    (await rest('GET', '/api/rollbacks/0')).text,
    /^# Created by: admin\n[^]*- +description two;\n\+ +description one;/,
  );
  t.is((await rest('POST', '/_rollback', { file: 2 })).code, 404);
  t.is((await rest('POST', '/_rollback', { number: 0 })).code, 400);
  t.is((await rest('POST', '/_rollback', '<file>1</file>', { 'content-type': 'application/xml' })).code, 204);
  t.like(await read(EAST), { description: 'Main data centre' });
});

test('OPTIONS names the methods of a URL', async (t) => {
  const { rest } = await api(t);
  const allowed = async (path) => (await rest('OPTIONS', path)).headers.allow;
  t.is(await allowed('/devices'), 'GET, PUT, PATCH, POST, DELETE, HEAD, OPTIONS');
  t.is(await allowed('/api/operational'), 'GET, HEAD, OPTIONS');
});

test('the advice for an ambiguous element in XML works', async (t) => {
  const { rest } = await api(t);
  const patch = (start) =>
    rest(
      'PATCH',
      '/devices/device/east-leaf-1',
      `<device>${start}<platform>N7K</platform></device-info></device>`,
      { 'content-type': 'application/xml' },
    );
  const { json } = await patch('<device-info>');
  t.is((await patch(/<[^>]*n9k[^>]*>/.exec(json.errors.error[0]['error-message'])[0])).code, 204);
});
