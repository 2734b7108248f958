import { once } from 'node:events';
import { request } from 'node:https';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import test from 'ava';
import { getConfig, lock, unlock } from '../support/client.js';
import { fileWith, folderWith, model } from '../support/files.js';
import { api, basic } from '../support/http.js';
import { connect } from '../support/lab.js';

const JSON_TYPE = 'application/yang-data+json';
const XML = { accept: 'application/yang-data+xml', 'content-type': 'application/yang-data+xml' };
const NS = 'xmlns="urn:test:restconf-cases"';
const WALL = '/data/restconf-cases:firewall';
const ZONE = `${WALL}/zone=a%2Fb%2Cc,1`;
const ZONES = [
  { name: 'a/b,c', side: 1, note: '<&>', quota: '7', trusted: [null], rule: [{ id: 2 }, { id: 1 }] },
  { name: 'd', side: 2, protocol: 'restconf-cases:tcp' },
];
const own = (name, value) => ({ [`restconf-cases:${name}`]: value });
const CASES = {
  yang: [model('restconf-cases')],
  config: fileWith('config.json', JSON.stringify(own('firewall', { zone: ZONES }))),
  operational: fileWith('state.json', JSON.stringify(own('firewall', { drops: '9' }))),
  replies: [folderWith({ 'ping.json': '{"time":[5,5]}', 'flush.json': '{"flushed":4}' })],
};

async function restconf(t, options = CASES) {
  const started = await api(t, options);
  const send = (method, path, body?, headers = {}) =>
    started.http(method, path.startsWith('/devices') ? path : `/restconf${path}`, body, {
      ...basic('admin:admin'),
      accept: JSON_TYPE,
      'content-type': JSON_TYPE,
      ...headers,
    });
  const read = async (path) => {
    const { code, json } = await send('GET', path);
    return code === 200 ? Object.values(json)[0] : code;
  };
  /** The status code, with the error-tag if there is one. */
  const outcome = async (...words) => {
    const { code, text } = await send(...words);
    return [code, ...(/error-tag\W+([\w-]+)/.exec(text)?.slice(1) ?? [])].join(' ');
  };
  const patch = async (path, ...edits) => {
    const edit = edits.map((each, index) => ({ 'edit-id': `e${index + 1}`, ...each }));
    const body = { 'ietf-yang-patch:yang-patch': { 'patch-id': 'p', comment: 'why', edit } };
    const { code, json } = await send('PATCH', path, body, { 'content-type': 'application/yang-patch+json' });
    return { code, ...Object.values(json)[0] };
  };
  return { ...started, send, read, outcome, patch };
}

test('a URL that reaches no route is refused with the reason', async (t) => {
  const { send } = await restconf(t);
  for (const [path, reason] of [
    [`${WALL}/server=a\\b`, /^the URL cannot be used: .*backslash/i],
    [`${WALL}/%2e%2e/x`, /^the URL cannot be used: .*dot segment/i],
  ]) {
    const { code, text } = await send('GET', path);
    t.is(code, 400);
    t.regex(text, reason);
  }
});

test('a client finds the API, its capabilities, its operations and the text of each module', async (t) => {
  const { http, send, read, httpUrl } = await restconf(t);
  t.regex(
    (await http('GET', '/.well-known/host-meta', undefined, {})).text,
    /rel="restconf" href="\/restconf"/,
  );
  t.deepEqual(await read(''), { data: {}, operations: {}, 'yang-library-version': '2016-06-21' });
  t.deepEqual(await read('?depth=1'), {});
  t.deepEqual(await read('/operations'), own('ping', [null]));
  const capabilities = await read('/data/ietf-restconf-monitoring:restconf-state/capabilities/capability');
  t.true(capabilities.includes('urn:ietf:params:restconf:capability:yang-patch:1.0'));
  const url = await read('/data/ietf-yang-library:modules-state/module=restconf-cases,/schema');
  t.is(url, `${httpUrl}/restconf/yang/restconf-cases.yang`);
  const { text } = await send('GET', '/yang/restconf-cases.yang', undefined, { accept: 'application/yang' });
  t.is(text, readFileSync(model('restconf-cases'), 'utf8'));
  const { headers } = await send('OPTIONS', ZONE);
  t.is(headers.allow, 'GET, POST, PUT, PATCH, DELETE, HEAD, OPTIONS');
  t.regex(headers['accept-patch'], /yang-patch\+json/);
  t.like(await send('HEAD', ZONE, undefined, XML), { code: 200, text: '' });
});

test('content, depth, fields and with-defaults shape a reply', async (t) => {
  const { read, send } = await restconf(t);
  const keys = ZONES.map(({ name, side }) => ({ name, side }));
  for (const [query, expected] of Object.entries({
    '': { drops: '9', zone: ZONES },
    'content=config': { zone: ZONES },
    'content=nonconfig': { drops: '9' },
    'depth=1': {},
    'depth=2': { drops: '9', zone: keys },
    'fields=drops;zone(quota;rule/id)&depth=1': {
      drops: '9',
      zone: [{ ...keys[0], quota: '7', rule: ZONES[0].rule }, keys[1]],
    },
    'fields=log-level;limits&with-defaults=report-all': { 'log-level': 3 },
    'fields=log-level&with-defaults=report-all-tagged': {
      'log-level': 3,
      '@log-level': { 'ietf-netconf-with-defaults:default': true },
    },
  })) {
    t.deepEqual(await read(`${WALL}?${query}`), expected, query);
  }
  t.is(await read(`${WALL}/log-level`), 3);
  t.deepEqual(await read(`${WALL}/zone`), ZONES);
  t.is((await send('GET', `${ZONE}/note`, undefined, XML)).text, `<note ${NS}>&lt;&amp;&gt;</note>`);
});

test('POST creates, PUT replaces, PATCH merges and DELETE removes, each as a change by restconf', async (t) => {
  const { send, read, outcome, get, httpUrl } = await restconf(t);
  const entry = { name: "x'y", side: 3 };
  const path = `${WALL}/zone=x%27y,3`;
  const { code, headers } = await send('POST', WALL, own('zone', [{ ...entry, note: 'a' }]));
  t.deepEqual([code, headers.location], [201, `${httpUrl}/restconf${path}`]);
  t.is(await outcome('POST', WALL, own('zone', [entry])), '409 data-exists');
  t.is(await outcome('PATCH', path, `<zone ${NS}><quota>1</quota></zone>`, XML), '204');
  t.deepEqual(await read(path), [{ ...entry, note: 'a', quota: '1' }]);
  t.is(await outcome('PUT', path, own('zone', [entry])), '204');
  t.is(await outcome('PUT', `${path}/note`, own('note', 'b')), '201');
  t.deepEqual(await read(path), [{ ...entry, note: 'b' }]);
  t.deepEqual([await outcome('DELETE', path), await outcome('DELETE', path)], ['204', '404 invalid-value']);
  t.like((await get('history')).changes[0], { source: 'restconf', action: 'DELETE zone', user: 'admin' });
});

test('insert and point place an entry', async (t) => {
  const { read, outcome } = await restconf(t);
  const point = (path) => `point=${encodeURIComponent(path.replace('/data', ''))}`;
  t.is(await outcome('POST', `${ZONE}?insert=first`, own('rule', [{ id: 3 }])), '201');
  const after = `${ZONE}/rule=1?insert=after&${point(`${ZONE}/rule=3`)}`;
  t.is(await outcome('PUT', after, own('rule', [{ id: 1 }])), '204');
  t.deepEqual(await read(`${ZONE}/rule`), [{ id: 3 }, { id: 1 }, { id: 2 }]);
  for (const query of [
    'insert=after',
    point(`${ZONE}/rule=1`),
    `insert=after&${point(`${WALL}/zone=d,2/rule=1`)}`,
  ]) {
    t.is(await outcome('POST', `${ZONE}?${query}`, own('rule', [{ id: 4 }])), '400 invalid-value', query);
  }
  t.is(
    await outcome('POST', `${WALL}?insert=first`, own('zone', [{ name: 'e', side: 1 }])),
    '400 invalid-value',
  );
});

test('what the RFCs do not allow is refused, and changes nothing', async (t) => {
  const { outcome, send, get } = await restconf(t);
  const zone = (content) => own('zone', [{ name: 'a/b,c', side: 1, ...content }]);
  const operation = 'xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0" nc:operation="delete"';
  for (const [expected, ...words] of [
    ['404 invalid-value', 'GET', '/data/firewall'],
    ['404 invalid-value', 'GET', `${WALL}/zone=e,1`],
    ['404 invalid-value', 'GET', '/ds/ietf-datastores:running'],
    ['400 invalid-value', 'GET', `${WALL}/zone=d`],
    ['400 invalid-value', 'GET', `${WALL}/zone=d,256`],
    ['400 invalid-value', 'GET', `${WALL}/zone=%zz,1`],
    ['400 invalid-value', 'GET', `${WALL}/zone`, undefined, XML],
    ['400 invalid-value', 'GET', `${WALL}?depth=1&depth=2`],
    ['400 invalid-value', 'GET', `${WALL}?depth=0`],
    ['400 invalid-value', 'GET', `${WALL}?insert=first`],
    ['400 invalid-value', 'GET', `${WALL}?fields=zone(note`],
    ['401 access-denied', 'GET', WALL, undefined, { authorization: 'none' }],
    ['406 invalid-value', 'GET', WALL, undefined, { accept: 'application/json' }],
    ['415 invalid-value', 'PUT', ZONE, zone(), { 'content-type': 'application/json' }],
    ['405 operation-not-supported', 'DELETE', '/data'],
    ['405 operation-not-supported', 'PUT', `${WALL}/drops`, own('drops', '1')],
    ['405 operation-not-supported', 'GET', '/operations/restconf-cases:ping'],
    ['400 invalid-value', 'DELETE', `${WALL}/zone`],
    ['404 invalid-value', 'DELETE', `${WALL}/log-level`],
    ['404 invalid-value', 'PATCH', `${WALL}/port`, own('port', 'a')],
    ['404 invalid-value', 'PUT', `${WALL}/zone=e,1/note`, own('note', 'a')],
    ['400 invalid-value', 'PUT', ZONE],
    ['400 malformed-message', 'PUT', ZONE, '{"a":1,}'],
    ['400 malformed-message', 'PUT', ZONE, '<zone>', XML],
    ['400 unknown-element', 'PUT', ZONE, { zone: Object.values(zone())[0] }],
    ['400 unknown-element', 'PUT', ZONE, '<zone/>', XML],
    ['400 unknown-element', 'POST', WALL, { port: 'a' }],
    ['400 unknown-attribute', 'PATCH', ZONE, `<zone ${NS}><note ${operation}/></zone>`, XML],
    ['400 missing-element', 'PUT', ZONE, own('zone', [{ note: 'a' }])],
    ['400 invalid-value', 'PUT', ZONE, zone({ side: 2 })],
    ['400 invalid-value', 'PUT', ZONE, zone({ side: '1' })],
    ['400 invalid-value', 'PUT', ZONE, zone({ quota: 1 })],
    ['400 invalid-value', 'PUT', ZONE, zone({ trusted: null })],
    ['400 invalid-value', 'PUT', ZONE, zone({ rule: { id: 1 } })],
    ['400 invalid-value', 'PUT', ZONE, zone({ protocol: 'rc:tcp' })],
    ['400 invalid-value', 'PUT', `${WALL}/server=a`, own('server', ['b'])],
    ['409 data-exists', 'POST', ZONE, own('name', 'other')],
    ['400 invalid-value', 'POST', WALL, own('server', ['a', 'b'])],
  ]) {
    t.is(await outcome(...words), expected, JSON.stringify(words));
  }
  const { code, json } = await send('PUT', `${WALL}/limits`, own('limits', { low: 2, high: 1 }));
  t.is(code, 412);
  t.like(json['ietf-restconf:errors'].error[0], {
    'error-type': 'application',
    'error-app-tag': 'crossed',
    'error-path': '/restconf-cases:firewall/limits',
  });
  t.is((await get('history')).total, 1);
});

test('the ETag and Last-Modified make a request conditional', async (t) => {
  const { send, outcome } = await restconf(t);
  const { etag, 'last-modified': modified } = (await send('GET', ZONE)).headers;
  const put = (headers, name = 'note') => outcome('PUT', `${ZONE}/${name}`, own(name, 'tcp'), headers);
  t.is(await outcome('GET', ZONE, undefined, { 'if-none-match': etag }), '304');
  t.is(await outcome('GET', ZONE, undefined, { 'if-modified-since': modified }), '304');
  t.is(await outcome('GET', ZONE, undefined, { ...XML, 'if-none-match': etag }), '200');
  t.is(await outcome('GET', WALL, undefined, { 'if-none-match': etag }), '200', 'it holds state data');
  t.is(await put({ 'if-none-match': '*' }), '412 operation-failed');
  t.is(await put({ 'if-match': '*' }, 'protocol'), '412 operation-failed');
  t.is(await put({ 'if-unmodified-since': new Date(0).toUTCString() }), '412 operation-failed');
  t.deepEqual(
    [await put({ 'if-match': etag }), await put({ 'if-match': etag })],
    ['204', '412 operation-failed'],
  );
});

test('rpcs and actions take input and give output', async (t) => {
  const { send, outcome } = await restconf(t);
  t.deepEqual((await send('POST', '/operations/restconf-cases:ping')).json, own('output', { time: [5, 5] }));
  const { text } = await send('POST', `${ZONE}/flush`, `<input ${NS}><age>1</age></input>`, XML);
  t.is(text, `<output ${NS}><flushed>4</flushed></output>`);
  const { json } = await send('POST', `${ZONE}/flush`, own('input', { age: 256 }));
  t.is(json['ietf-restconf:errors'].error[0]['error-path'], '/restconf-cases:input/age');
  t.is(await outcome('POST', `${WALL}/zone=e,1/flush`, own('input', { age: 1 })), '404 invalid-value');
  t.is(await outcome('POST', '/operations/ietf-netconf:commit'), '404 invalid-value');
});

test('a YANG Patch applies its edits in order, as one change or not at all', async (t) => {
  const { patch, read, get } = await restconf(t);
  const rule = (id) => `/zone=a%2Fb%2Cc,1/rule=${id}`;
  const port = { operation: 'create', target: '/port', value: own('port', 'a') };
  const applied = await patch(
    WALL,
    {
      operation: 'insert',
      target: rule(3),
      where: 'before',
      point: rule(1),
      value: own('rule', [{ id: 3 }]),
    },
    { operation: 'move', target: rule(2) },
    port,
    { operation: 'merge', target: '/tunnel', value: own('tunnel', 'b') },
    { operation: 'delete', target: '/zone=d,2' },
    { operation: 'remove', target: '/zone=d,2/note' },
  );
  t.deepEqual(applied, { code: 200, 'patch-id': 'p', ok: [null] });
  t.deepEqual(await read(`${WALL}?fields=port;tunnel;zone/rule`), {
    tunnel: 'b',
    zone: [{ name: 'a/b,c', side: 1, rule: [{ id: 3 }, { id: 1 }, { id: 2 }] }],
  });
  for (const [code, tag, second] of [
    [409, 'data-exists', port],
    [404, 'data-missing', { operation: 'delete', target: '/tunnel' }],
    [404, 'data-missing', { operation: 'move', target: rule(9) }],
    [400, 'invalid-value', { operation: 'delete', target: '/zone' }],
  ]) {
    const status = await patch(WALL, port, second);
    t.like(status, {
      code,
      'edit-status': { edit: [{ 'edit-id': 'e2', errors: { error: [{ 'error-tag': tag }] } }] },
    });
  }
  const crossed = { operation: 'replace', target: '/', value: own('limits', { low: 2, high: 1 }) };
  t.like(await patch(`${WALL}/limits`, crossed), {
    code: 412,
    errors: { error: [{ 'error-app-tag': 'crossed' }] },
  });
  t.like(await get('history'), { total: 2, changes: [{ comment: 'why' }] });
});

test('the trace context of a write is kept in the history', async (t) => {
  const { send, get } = await restconf(t);
  const traceContext = { traceparent: `00-${'a'.repeat(32)}-${'b'.repeat(16)}-01`, tracestate: 'a=1' };
  const edit = [{ 'edit-id': 'e', operation: 'remove', target: '/quota' }];
  await send('PUT', `${ZONE}/note`, own('note', 'x'), { traceparent: 'malformed' });
  await send(
    'PATCH',
    ZONE,
    { 'ietf-yang-patch:yang-patch': { 'patch-id': 'p', comment: 'why', edit } },
    { ...traceContext, 'content-type': 'application/yang-patch+json' },
  );
  t.like(await get('history'), {
    total: 3,
    changes: [{ comment: 'why', traceContext }, { traceContext: undefined }],
  });
});

test('locks and injected faults hold', async (t) => {
  const { send, outcome, read, post, port } = await restconf(t);
  const put = (value) => outcome('PUT', `${ZONE}/note`, own('note', value));
  const client = await connect(t, port);
  await client.rpc(lock('running'));
  t.is(await put('a'), '409 in-use');
  await client.rpc(unlock('running'));
  await post('faults/error', { rpc: 'edit-config', tag: 'resource-denied', count: '1' });
  t.is(await read(`${ZONE}/note`), '<&>');
  t.is(await put('a'), '409 resource-denied');
  await post('faults/error', { tag: 'lock-denied', count: '2' });
  const [denied] = (await send('GET', ZONE)).json['ietf-restconf:errors'].error;
  t.deepEqual(denied['error-info'], { 'ietf-netconf:session-id': 0 });
  t.regex((await send('GET', ZONE, undefined, XML)).text, /<session-id xmlns="[^"]+">0</);
  await post('faults/disconnect', { when: 'after', count: '1' });
  await t.throwsAsync(put('b'), { code: 'ECONNRESET' });
  await post('faults/truncate', { count: '1' });
  await t.throwsAsync(read(ZONE), { code: 'ECONNRESET' });
  t.is(await read(`${ZONE}/note`), 'b');
});

test('on a device with a startup datastore, an edit is saved there too', async (t) => {
  const { outcome, port } = await restconf(t, { ...CASES, transactionMode: 'startup' });
  t.is(await outcome('PUT', `${ZONE}/note`, own('note', 'saved')), '204');
  const client = await connect(t, port);
  t.regex((await client.rpc(getConfig('startup'))).xml, /<note>saved</);
});

test('running can be written in the mode lock-candidate, unless the candidate is locked', async (t) => {
  const { outcome, port } = await restconf(t, { ...CASES, transactionMode: 'lock-candidate', nmda: true });
  const paths = [ZONE, ZONE.replace('/data', '/ds/ietf-datastores:running')];
  const client = await connect(t, port);
  for (const [index, path] of paths.entries()) {
    t.is(await outcome('PUT', `${path}/note`, own('note', `n${index}`)), '204');
    t.regex((await client.rpc(getConfig('running'))).xml, new RegExp(`<note>n${index}<`));
  }
  await client.rpc(lock('candidate'));
  for (const path of paths) t.is(await outcome('PUT', `${path}/note`, own('note', 'late')), '409 in-use');
});

test('an event stream replays, filters, and goes on with new events, even after a failover', async (t) => {
  const { send, post, outcome, read, httpUrl, state } = await restconf(t);
  const stream = '/data/ietf-restconf-monitoring:restconf-state/streams/stream=NETCONF';
  const url = await read(`${stream}/access=json/location`);
  t.is(url, `${httpUrl}/restconf/streams/NETCONF/json`);
  await send('DELETE', `${ZONE}/note`);
  const ca = readFileSync(join(state, 'tls_cert.pem'));
  const filter = '/ietf-netconf-notifications:netconf-config-change';
  const options = { ca, agent: false, headers: basic('admin:admin') };
  const [response] = await once(
    request(`${url}?start-time=2020-01-01T00:00:00+02:00&filter=${filter}`, options).end(),
    'response',
  );
  t.is((await post('events/ha-failover', { ms: '0' })).code, 200);
  await send('DELETE', `${ZONE}/quota`);
  const events = [];
  for await (const line of createInterface(response)) {
    if (line.startsWith('data: ')) events.push(JSON.parse(line.slice(6))['ietf-restconf:notification']);
    if (events.length === 3) break;
  }
  response.destroy();
  const targets = events.map((event) => event[filter.slice(1)]?.edit[0].target.replace(/.*\]/, ''));
  t.deepEqual(targets, ['/note', undefined, '/quota']);
  t.truthy(events[1]['nc-notifications:replayComplete']);

  const any = { accept: '*/*' };
  const past = `/streams/NETCONF/xml?start-time=2020-01-01T00:00:00Z&stop-time=${new Date().toISOString()}`;
  const { text } = await send('GET', past, undefined, any);
  t.regex(
    text,
    /^data: <notification xmlns="[^"]+"><eventTime>.*netconf-config-change.*notificationComplete/ms,
  );
  t.is(await outcome('GET', past.replace('start-time', 'filter'), undefined, any), '400 invalid-value');
});

test('with NMDA, each datastore is under ds', async (t) => {
  const { outcome, read } = await restconf(t, { ...CASES, nmda: true });
  const at = (store, path = '') => `/ds/ietf-datastores:${store}/restconf-cases:firewall${path}`;
  t.is(await outcome('PUT', at('candidate', '/port'), own('port', 'a')), '201');
  t.deepEqual([await read(at('candidate', '/port')), await read(at('running', '/port'))], ['a', 404]);
  t.deepEqual([await read(at('operational', '/drops')), await read(at('intended', '/drops'))], ['9', 404]);
  const library = '/ds/ietf-datastores:operational/ietf-yang-library:yang-library';
  const [url] = await read(`${library}/module-set=all/module=restconf-cases/location`);
  t.regex(url, /\/restconf\/yang\/restconf-cases\.yang$/);
  t.is(await outcome('PUT', at('intended', '/port'), own('port', 'a')), '405 operation-not-supported');
  t.deepEqual(await read(at('operational', '?with-origin&fields=log-level;drops')), {
    '@': { 'ietf-origin:origin': 'ietf-origin:intended' },
    'log-level': 3,
    '@log-level': { 'ietf-origin:origin': 'ietf-origin:default' },
    drops: '9',
  });
});

test("a fleet's device takes back its whole configuration in either encoding, unchanged", async (t) => {
  const { send, outcome, get, http } = await restconf(t, { devices: 2 });
  t.is(await outcome('GET', '/data'), '400 invalid-value');
  t.regex((await http('GET', '/devices/vtc-2/.well-known/host-meta')).text, /"\/devices\/vtc-2\/restconf"/);
  for (const headers of [{}, XML]) {
    const { text } = await send('GET', '/devices/vtc-2/restconf/data?content=config', undefined, headers);
    t.regex(text, /east-leaf-1/);
    t.is(await outcome('PUT', '/devices/vtc-2/restconf/data', text, headers), '204');
  }
  t.is((await get('history?device=vtc-2')).total, 1);
});
