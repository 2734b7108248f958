import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { Agent } from 'node:https';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { HTTPException } from 'hono/http-exception';
import { LoosePaths } from '../../src/data/encoding/loose-path.js';
import { RpcError } from '../../src/data/rpc-error.js';
import { openTree } from '../../src/data/tree/accessible-tree.js';
import { parseQuery } from '../../src/http/rest/query.js';
import { read, READ_PARAMETERS } from '../../src/http/rest/read.js';
import { render } from '../../src/http/rest/render.js';
import { parseTarget, urlOf } from '../../src/http/rest/target.js';
import { formatPath } from '../../src/yang/instance-path.js';
import { descendantsOf } from '../../src/yang/nodes.js';
import { edits, grown, schema } from '../support/all-types.js';
import { editConfig, rpc } from '../support/client.js';
import { deviceModel, startDevice } from '../support/device.js';
import { fileWith, folderWith, model } from '../support/files.js';
import { fuzz, fuzzServer, mutated, oneOf, several, text, unlessRefused } from '../support/fuzz.js';
import { api, basic, EAST, IDS, send, SHOP } from '../support/http.js';
import { lab } from '../support/lab.js';
import { runs } from '../support/random-edits.js';
import { parseXml } from '../support/xml.js';
import { BOX, netconfRequests, ON_CHANGE, OWN_ID } from './netconf-requests.js';
import { CONFIG, FIREWALL, restconfRequests } from './restconf-requests.js';

const { behaviour } = deviceModel({ yang: [model('all-types')] });
const { dialect } = behaviour;
const WORDS = [
  '%',
  '%2F',
  '%00',
  '%ff',
  '%2C',
  '%20',
  '/..',
  '//',
  '/_operations/',
  'at:',
  '?',
  '[a=',
  "='",
  ']',
  ' ',
];
const name = oneOf([...descendantsOf(schema.root).map((node) => node.name), '*']);

const { select } = fc.letrec((tie) => ({
  select: fc.oneof(
    { maxDepth: 3 },
    name,
    text`${tie('select')};${tie('select')}`,
    text`${name}(${tie('select')})`,
    text`${name}/${tie('select')}`,
  ),
}));
const parameter = fc.oneof(
  oneOf('deep shallow dryrun deep=false'),
  text`${oneOf('offset limit')}=${oneOf('0 1 2 -1 1e9 unbounded')}`,
  text`select=${select}`,
);
const query = several(parameter, 2, '&');

/** A tree, and the path of one of its nodes. */
const places = fc.tuple(edits, fc.noBias(fc.nat())).map(([list, index]) => {
  const within = (cursor) => [
    cursor,
    ...cursor
      .children()
      .filter(({ origin }) => origin === 'stored')
      .flatMap(within),
  ];
  const root = openTree(schema, grown(list));
  const all = within(root);
  return { root, path: all[index % all.length].path, [fc.toStringMethod]: () => fc.stringify(list) };
});
const belowRunning = (path) => urlOf(path, dialect).slice('/api/running'.length);
const spelled = (path) => path.map((step) => [step.schema.name, ...step.keys]);

test('any URL is refused, or names a node whose own URL names it again and whose reply is well-formed', (t) => {
  const inputs = places.chain((place) => {
    const valid = text`${fc.constant(belowRunning(place.path))}?${query}`;
    return fc.tuple(fc.constant(place), fc.oneof(valid, mutated(valid, WORDS)));
  });
  const targetOf = (path) => parseTarget(path.split('/').slice(1), { schema, behaviour });
  fuzz(t, 1000, inputs, ([{ root }, url]) =>
    unlessRefused(() => {
      // What comes over HTTP is bytes.
      const [path, search = ''] = url.toWellFormed().split('?');
      const target = targetOf(path);
      deepStrictEqual(
        spelled(unlessRefused(() => targetOf(belowRunning(target.path)).path, [])),
        spelled(target.path),
      );
      const parameters = parseQuery(search, READ_PARAMETERS);
      for (const [encoding, parse] of [
        ['json', JSON.parse],
        ['xml', parseXml],
      ]) {
        const found = read(root, target, parameters, dialect);
        if (found) parse([...render(found.body, encoding, dialect)].join(''));
      }
      return true;
    }, [RpcError, HTTPException]),
  );
});

test('any path with predicates is refused, or names a node', (t) => {
  const paths = new LoosePaths(schema, dialect);
  const valid = fc.oneof(
    places.map(({ path }) => formatPath(path)),
    oneOf(['/rule[name=a]/text', '/pair[ number = 1 ][pet="cat"]']),
  );
  fuzz(t, 1000, mutated(valid, WORDS), (input) => unlessRefused(() => paths.parse(input), [RpcError]), 100);
});

/** Node's client sends nothing else in a path, and its server takes no more than 16 KiB. */
const sendable = (url) =>
  url.replace(/[^!-~]/gu, (each) => encodeURIComponent(each.toWellFormed())).slice(0, 15_000);

test('no request line gets an internal error from a running lab', async (t) => {
  const { httpUrl, state } = await lab(t);
  const agent = new Agent({ keepAlive: true, ca: readFileSync(join(state, 'tls_cert.pem')) });
  t.teardown(() => agent.destroy());
  const rest = text`/api/${oneOf('running operational')}${oneOf(['', EAST, SHOP, `${SHOP}/networks/network/${IDS.web}`])}?${query}`;
  const valid = fc.oneof(
    rest,
    oneOf(
      '/api /api/operations/a /control/v1/status?device=vtc-1 /control/v1/history?limit=1 /control/v1/diff?from=1&to=1 /control/v1/faults/1',
    ),
  );
  const codes = new Set();
  const check = async (method, path) => {
    const { code, text: body } = await send(httpUrl, { method, path, agent, headers: basic('admin:admin') });
    codes.add(code);
    ok(code < 500, body);
  };
  await fc.assert(
    fc.asyncProperty(oneOf('GET GET GET POST PUT PATCH OPTIONS'), mutated(valid, WORDS).map(sendable), check),
    runs(300),
  );
  t.true([200, 400, 404].every((code) => codes.has(code)));
});

test('any RESTCONF request is refused with a reason and changes nothing, or leaves data that can be put back', async (t) => {
  const agent = new Agent({ keepAlive: true });
  t.teardown(() => agent.destroy());
  const { http } = await api(t, {
    agent,
    nmda: true,
    yang: [model('restconf-cases')],
    config: fileWith('config.json', JSON.stringify(CONFIG)),
    replies: [folderWith({ 'ping.json': '{"time":[5]}', 'flush.json': '{"flushed":4}' })],
  });
  const ask = (method, url, body, headers) =>
    http(method, url, body, { ...basic('admin:admin'), ...headers });
  const configIn = async (format) =>
    (await ask('GET', `${FIREWALL}?content=config`, undefined, { accept: `application/yang-data+${format}` }))
      .text;
  const put = async (format, body) => {
    const { code, text: reply } = await ask('PUT', FIREWALL, body, {
      'content-type': `application/yang-data+${format}`,
    });
    ok(code < 300, `${body} gave ${reply}`);
  };
  const first = await configIn('json');
  await fuzzServer(t, 80, restconfRequests, async ({ method, url, headers, body }) => {
    const reply = await ask(method, sendable(url), body, headers);
    ok(reply.code < 500 || reply.code === 501, reply.text);
    if (/xml/.test(reply.headers['content-type'])) parseXml(reply.text);
    const isRefused = reply.code >= 400;
    // Without the slash it is not HTTP, and Node itself answers.
    if (isRefused && url.startsWith('/')) {
      ok(/message|^the URL cannot be used/.test(reply.text), `${reply.code} ${reply.text}`);
    }
    const after = await configIn('json');
    if (isRefused || method === 'GET') strictEqual(after, first);
    if (after === first) return !isRefused;
    if (!after.includes('ietf-restconf:errors')) {
      await put('xml', await configIn('xml'));
      strictEqual(await configIn('json'), after);
    }
    await put('json', first);
    return true;
  });
});

test('any request of NMDA, for a subscription or for a partial lock gets its reply, and a refusal changes nothing', async (t) => {
  const { device, connect } = startDevice(t, { parts: deviceModel({ yang: [model('events')], nmda: true }) });
  const restore = editConfig('running', BOX, '<default-operation>replace</default-operation>');
  const replyTo = async (client, operation) => {
    client.send(rpc(operation));
    for (;;) {
      const message = await client.receive();
      ok(message, 'the session has ended');
      if (message.name === 'rpc-reply') return message;
    }
  };
  await fuzzServer(t, 150, netconfRequests, async (operation) => {
    const client = await connect();
    await client.ok(restore);
    const id = operation.includes(OWN_ID) ? (await replyTo(client, ON_CHANGE)).value('id') : '';
    const before = device.running.tree;
    const reply = await replyTo(client, operation.replaceAll(OWN_ID, id));
    const errors = reply.all('rpc-error');
    for (const error of errors) ok(error.value('error-message'), reply.xml);
    if (errors.length > 0) strictEqual(device.running.tree, before);
    // The change wakes whatever subscription the request has made.
    for (const next of [
      editConfig('running', '<box xmlns="urn:e"><label>b</label></box>'),
      '<close-session/>',
    ]) {
      ok((await replyTo(client, next)).one('ok'));
    }
    await client.ended;
    return errors.length === 0;
  });
});
