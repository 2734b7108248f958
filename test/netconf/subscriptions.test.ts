import { readFileSync } from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import { limits, setLimit } from '../../src/common/limits.js';
import { atOnce } from '../../src/common/work.js';
import { applyEdits, buildTree } from '../../src/data/edit/apply-edit.js';
import { editsFrom } from '../../src/data/encoding/read-json.js';
import { patchBetween, writePatch } from '../../src/data/encoding/write-patch.js';
import { writeXml } from '../../src/data/encoding/write-xml.js';
import { selectedTree } from '../../src/data/filter/selected-tree.js';
import { xpathFilter } from '../../src/data/filter/xpath.js';
import { openTree } from '../../src/data/tree/accessible-tree.js';
import { firstConfiguration, loadDeviceModel } from '../../src/lab/device-model.js';
import { impliesNmda } from '../../src/netconf/capabilities.js';
import { nextAfter } from '../../src/netconf/notifications/dynamic/periodic.js';
import { injectNotification } from '../../src/netconf/notifications/inject.js';
import { NamespaceScope } from '../../src/xml/namespaces.js';
import { editConfig } from '../support/client.js';
import { deviceModel, startDevice } from '../support/device.js';
import { fileWith, model, projectPath } from '../support/files.js';
import { arbitraryEdit, runs } from '../support/random-edits.js';
import { ignore, plain } from '../support/schemas.js';
import { parseXml } from '../support/xml.js';
import { applyPatch, contentOf } from '../support/yang-patch.js';

const SN = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications"';
const YP =
  'xmlns:yp="urn:ietf:params:xml:ns:yang:ietf-yang-push" xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores"';
const call = (verb, content) => `<${verb}-subscription ${SN} ${YP}>${content}</${verb}-subscription>`;
const resync = (id) => `<yp:resync-subscription ${YP}><yp:id>${id}</yp:id></yp:resync-subscription>`;
const createSubscription = (content = '') =>
  `<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0">${content}</create-subscription>`;
const datastore = (name, xpath?) =>
  `<yp:datastore> ds:${name} </yp:datastore>${xpath ? `<yp:datastore-xpath-filter xmlns:x="urn:e">${xpath}</yp:datastore-xpath-filter>` : ''}`;
const onChange = (content = '') => `<yp:on-change>${content}</yp:on-change>`;
const periodic = (period) => `<yp:periodic><yp:period>${period}</yp:period></yp:periodic>`;
const NO_SYNC = '<yp:sync-on-start>false</yp:sync-on-start>';
const HARDWARE = '<stream>hardware</stream>';
const box = (content) => `<box xmlns="urn:e">${content}</box>`;
const write = (content) => editConfig('running', box(content));
const alarm = (heat) => `<alarm xmlns="urn:e"><severity>minor</severity><heat>${heat}</heat></alarm>`;
const PORT = '<slot>1</slot><name>a/b</name>';
const flap = (times, keys = PORT) =>
  box(`<port>${keys}<link><flap><times>${times}</times></flap></link></port>`);

const author = { user: 'admin', source: 'control' };
const warnings = [];
const parts = loadDeviceModel({ yang: [model('events')], nmda: true, stream: ['hardware'] }, (warning) =>
  warnings.push(warning),
);
const { schema } = parts;
const treeOf = (content) => atOnce(buildTree(editsFrom({ box: content }, schema, { state: 'keep' }))).tree;

const next = async (client) => (await client.receive()).children[1];
const nextText = async (client) =>
  plain(/<\/eventTime>(.*)<\/notification>/s.exec((await client.receive()).xml)[1]);
const editsOf = (update) =>
  update.all('edit').map((edit) => `${edit.value('operation')} ${edit.value('target')}`);

async function started(t, subscription?) {
  const lab = startDevice(t, {
    parts,
    tree: treeOf({ label: 'a', server: ['s'], port: [{ slot: '1', name: 'a/b' }] }),
  });
  const [actor, watcher] = [await lab.connect(), await lab.connect()];
  if (subscription) t.is((await watcher.rpc(call('establish', subscription))).value('id'), '1');
  const inject = (parameters) =>
    atOnce(
      injectNotification(
        { device: lab.device, author },
        lab.server.streams,
        new Map(Object.entries(parameters)),
      ),
    ).summary;
  return { ...lab, actor, watcher, inject };
}

test('a notification goes to its stream and to NETCONF, and can be replayed', async (t) => {
  const { actor, watcher, inject } = await started(t);
  inject({ content: alarm(1) });
  inject({
    content: '{"ietf-restconf:notification":{"eventTime":"x","events:alarm":{"severity":"minor","heat":2}}}',
    stream: 'hardware',
  });
  const replay = '<startTime>2000-01-01T00:00:00Z</startTime>';
  await watcher.ok(createSubscription(HARDWARE + replay));
  t.deepEqual(
    [await nextText(watcher), await nextText(watcher)],
    [plain(alarm(2)), '<replayComplete></replayComplete>'],
  );
  t.deepEqual((await actor.rpc('<get/>')).one('netconf').values('name'), ['NETCONF', 'hardware']);
  await actor.ok(createSubscription(`<filter><alarm xmlns="urn:e"/></filter>${replay}`));
  t.deepEqual([await nextText(actor), await nextText(actor)], [plain(alarm(1)), plain(alarm(2))]);
});

test('a nested notification comes with its keys, which a filter can match', async (t) => {
  const filter = box('<port><name>a/b</name><link><flap/></link></port>');
  const { watcher, inject } = await started(
    t,
    `${HARDWARE}<stream-subtree-filter>${filter}</stream-subtree-filter>`,
  );
  inject({ content: alarm(1), stream: 'hardware' });
  t.is(
    inject({ content: flap(3), stream: 'hardware' }),
    "sent /events:box/port[slot='1'][name='a/b']/link/flap on the stream hardware",
  );
  t.is(await nextText(watcher), plain(flap(3)));
  const state = (await watcher.rpc('<get/>')).one('subscriptions');
  t.deepEqual(
    ['sent-event-records', 'excluded-event-records'].map((name) => state.value(name)),
    ['1', '1'],
  );
  t.is(state.one('stream-subtree-filter').value('name'), 'a/b');
});

test('a notification can be sent again as it was captured or pasted', async (t) => {
  const { watcher, inject } = await started(t, '<stream>NETCONF</stream>');
  const json = '{"events:alarm":{"severity":"minor","heat":1}}';
  for (const content of [`${alarm(1)}]]>]]>\n`, `\ndata: ${json}\n\n`, `~~~json\n${json}\n~~~\n`]) {
    inject({ content });
    t.is(await nextText(watcher), plain(alarm(1)));
  }
});

test('a notification that is not valid is refused, and nothing is sent', async (t) => {
  const { server, inject } = await started(t);
  const before = server.streams.default.end;
  for (const [parameters, message] of [
    [{ file: 'a.xml', content: `\n${alarm(300)}` }, /^a.xml:2: .*heat/],
    [{ content: '{"alarm":{"heat":1}}' }, /severity/],
    [{ content: '{"alarm":{"severity":"minor","heat":1,"server":"gone"}}' }, /gone/],
    [{ content: '{"alarn":{}}' }, /did you mean .?alarm/],
    [{ content: flap(1) }, /\. > 2/],
    [{ content: flap(3, '<slot>2</slot><name>x</name>') }, /does not exist/],
    [{ content: flap(3, '<slot>1</slot>') }, /lacks its key name/],
    [{ content: alarm(1) + alarm(2) }, /one too many/],
    [{ content: '<alarm' }, /^content/],
    [{ file: 'a.xml', content: '\n' }, /^a.xml: is empty$/],
    [{ file: 'a.json', content: '{\n\u00a0"alarm": {}}' }, /^a.json:2: .*no-break space/],
    [{ content: '{"replayComplete":{}}' }, /only the server/],
    [{ file: 'a.xml' }, /opens no file/],
    [{ stream: 'hardwar' }, /hardware/],
  ]) {
    t.throws(() => inject(parameters), { message });
  }
  t.is(server.streams.default.end, before);
  t.throws(() => deviceModel({ yang: [model('events')], stream: ['a b'] }), { message: /name of a stream/ });
});

test('made-up notifications are of every kind, valid, and the same for a seed', async (t) => {
  const { watcher, inject } = await started(t, HARDWARE);
  const seen = new Set();
  for (let seed = 0; seed < 16; seed++) {
    const make = async () => {
      inject({ stream: 'hardware', seed: String(seed) });
      return (await watcher.receive()).xml.replace(/^.*<\/eventTime>|<\/notification>/gs, '');
    };
    const content = await make();
    t.is(await make(), content);
    t.notThrows(() => inject({ content }));
    for (const name of content.match(/<(?:flap|heat|fan|pager)\b/g)) seen.add(name);
  }
  t.is(seen.size, 4);
});

test('making up a notification leaves plain content unbuilt', (t) => {
  const content = 'container top { list entry { key k; leaf k { type string; } } } notification ping;';
  const yang = [fileWith('plain.yang', `module plain { namespace urn:p; prefix p; ${content} }`)];
  const { device, server } = startDevice(t, { parts: deviceModel({ yang }) });
  const [entry] = device.schema.root.content.child('urn:p', 'top').content.children;
  Object.defineProperty(entry, 'content', { get: () => t.fail('the content of the list is built') });
  t.regex(atOnce(injectNotification({ device, author }, server.streams, new Map())).summary, /^sent .*ping/);
});

test('a replay is revised to the start of the log, completes, and ends at its stop time', async (t) => {
  const { watcher, inject } = await started(t);
  inject({ content: alarm(1), stream: 'hardware' });
  const times = `<replay-start-time>2000-01-01T00:00:00Z</replay-start-time><stop-time>${new Date().toISOString()}</stop-time>`;
  t.truthy((await watcher.rpc(call('establish', HARDWARE + times))).value('replay-start-time-revision'));
  for (const name of ['alarm', 'replay-completed', 'subscription-terminated']) {
    t.is((await next(watcher)).name, name);
  }
  t.is((await watcher.rpc('<get/>')).one('subscriptions'), undefined);
});

test('a subscription belongs to its session, but anyone can kill it', async (t) => {
  const { actor, watcher, inject, server } = await started(t, HARDWARE);
  for (const verb of ['delete', 'modify']) {
    const reply = await actor.rpc(
      call(verb, `<id>1</id>${verb === 'modify' ? '<stream-xpath-filter>/a</stream-xpath-filter>' : ''}`),
    );
    t.is(reply.value('error-app-tag'), 'ietf-subscribed-notifications:no-such-subscription');
  }
  await watcher.ok(
    call(
      'modify',
      '<id>1</id><stream-xpath-filter xmlns:x="urn:e">/x:alarm/events:heat = 2</stream-xpath-filter>',
    ),
  );
  t.is((await next(watcher)).value('stream-xpath-filter'), '/events:alarm/events:heat = 2');
  for (const heat of [1, 2]) inject({ content: alarm(heat), stream: 'hardware' });
  t.is(await nextText(watcher), plain(alarm(2)));
  t.is(await watcher.outcome(createSubscription()), 'operation-not-supported');
  await actor.ok(call('kill', '<id>1</id>'));
  t.is((await next(watcher)).value('reason'), 'no-such-subscription');

  for (const id of ['2', '3']) t.is((await watcher.rpc(call('establish', HARDWARE))).value('id'), id);
  await watcher.ok(call('delete', '<id>2</id>'), '<close-session/>');
  t.deepEqual(server.subscriptions.active, []);
  await actor.ok(createSubscription(HARDWARE));
  t.is(await actor.outcome(call('establish', HARDWARE)), 'operation-not-supported');
});

test('the modules load without a warning, and the hello leaves out what they only import', async (t) => {
  const hello = (await started(t)).actor.serverHello.xml;
  t.deepEqual(warnings, []);
  t.regex(hello, /module=ietf-subscribed-notifications[^<]*features=encode-xml,replay,subtree,xpath</);
  t.notRegex(hello, /ietf-interfaces/);
});

test("the user's copy of the module keeps its features, and what they add to a request is refused", async (t) => {
  const name = 'ietf-subscribed-notifications.yang';
  const yang = [fileWith(name, readFileSync(projectPath(`yang/standard/${name}`)))];
  const client = await startDevice(t, { parts: deviceModel({ yang }) }).connect();
  const stream = '<stream>NETCONF</stream>';
  const receivers = '<receivers><receiver><name>r</name></receiver></receivers>';
  const configured = `<subscription><id>9</id>${stream}<purpose>audit</purpose>${receivers}</subscription>`;
  await client.ok(editConfig('running', `<subscriptions ${SN}>${configured}</subscriptions>`));
  for (const [parameter, expected] of Object.entries({
    '<encoding>encode-json</encoding>': /:encoding-unsupported</,
    '<dscp>10</dscp>': /:dscp-unavailable</,
    '<weighting>1</weighting>': /weighting is not simulated/,
    '<encoding>encode-xml</encoding><dscp>0</dscp>': />1<\/id>/,
  })) {
    t.regex((await client.rpc(call('establish', stream + parameter))).xml, expected);
  }
});

test('the draft of ietf-yang-push that IOS XE has does not turn NMDA on', (t) => {
  t.true(impliesNmda(['ietf-yang-push']));
  t.false(impliesNmda(['ietf-yang-push', 'ietf-event-notifications']));
});

test('access control hides pushed data and events, and guards kill-subscription', async (t) => {
  const { connect, device, server } = startDevice(t, {
    parts: {
      ...deviceModel({ yang: [model('events')], nmda: true, nacm: true }),
      users: new Map([['olga', []]]),
    },
  });
  const [admin, olga] = [await connect(), await connect('1.1', '192.0.2.2', 'olga')];
  const deny = (name, what) => `<rule><name>${name}</name>${what}<action>deny</action></rule>`;
  const rules = (content) =>
    editConfig(
      'running',
      `<nacm xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-acm"><groups><group><name>g</name><user-name>olga</user-name></group></groups><rule-list><name>l</name><group>g</group>${content}</rule-list></nacm>`,
    );
  await admin.ok(
    rules(
      deny('a', '<path xmlns:e="urn:e">/e:box/e:label</path>') +
        deny('b', '<notification-name>alarm</notification-name>'),
    ),
  );
  await olga.rpc(
    call('establish', '<stream>NETCONF</stream><stream-xpath-filter>/alarm</stream-xpath-filter>'),
  );
  await olga.rpc(call('establish', datastore('running') + onChange(NO_SYNC)));
  atOnce(injectNotification({ device, author }, server.streams, new Map([['content', alarm(1)]])));
  await admin.ok(write('<label>secret</label><tag>a</tag>'));
  t.deepEqual(editsOf(await next(olga)), ['create /events:box/tag=a']);
  await admin.ok(rules(deny('c', '<path xmlns:e="urn:e">/e:box/e:tag</path>')));
  t.deepEqual(editsOf(await next(olga)), ['delete /events:box/tag=a']);
  t.is(await olga.outcome(call('kill', '<id>1</id>')), 'access-denied');
});

test('a refusal has the tag and the reason of RFC 8640', async (t) => {
  const { actor } = await started(t);
  const running = datastore('running');
  for (const [request, expected] of [
    [call('establish', running + periodic(9)), 'invalid-value period-unsupported 10'],
    [call('establish', datastore('startup') + periodic(10)), 'invalid-value datastore-not-subscribable'],
    [call('establish', datastore('running', '/x:box[') + onChange()), 'invalid-value filter-unsupported'],
    [call('establish', `${HARDWARE}<encoding>encode-json</encoding>`), 'invalid-value encoding-unsupported'],
    [call('establish', running), 'missing-element'],
    [call('establish', HARDWARE + periodic(10)), 'invalid-value'],
    [call('establish', '<stream>none</stream>'), 'invalid-value'],
    [call('establish', `${HARDWARE}<stop-time>2000-01-01T00:00:00Z</stop-time>`), 'bad-element'],
    [
      call('establish', `${HARDWARE}<replay-start-time>2999-01-01T00:00:00Z</replay-start-time>`),
      'bad-element',
    ],
    [
      call('establish', `${HARDWARE}<stream-filter-name>none</stream-filter-name>`),
      'data-missing instance-required',
    ],
    [call('kill', '<id>1</id>'), 'invalid-value no-such-subscription'],
    [resync(1), 'invalid-value no-such-subscription-resync'],
  ]) {
    const reply = await actor.rpc(request);
    const found = [
      reply.value('error-tag'),
      reply.value('error-app-tag')?.split(':').at(-1),
      reply.value('period-hint'),
    ];
    t.is(found.join(' ').trim(), expected, request);
  }
});

test('a subscription follows its named filter, and ends with it', async (t) => {
  const { actor, watcher } = await started(t);
  const define = (content, attributes = '') =>
    editConfig(
      'running',
      `<filters ${SN} ${YP}><yp:selection-filter${attributes}><yp:filter-id>f</yp:filter-id>${content}</yp:selection-filter></filters>`,
    );
  await actor.ok(define('<yp:datastore-xpath-filter>/events:box/label</yp:datastore-xpath-filter>'));
  await watcher.rpc(
    call(
      'establish',
      `${datastore('running')}<yp:selection-filter-ref>f</yp:selection-filter-ref>${onChange()}`,
    ),
  );
  t.deepEqual(contentOf((await next(watcher)).one('datastore-contents'), schema.root), ['box(label(a))']);
  await actor.ok(define(`<yp:datastore-subtree-filter>${box('<server/>')}</yp:datastore-subtree-filter>`));
  t.is((await next(watcher)).value('selection-filter-ref'), 'f');
  t.deepEqual(contentOf((await next(watcher)).one('datastore-contents'), schema.root), ['box(server(s))']);
  await actor.ok(define('', ' nc:operation="delete"'));
  t.is((await next(watcher)).value('reason'), 'filter-unavailable');
});

test('periodic updates repeat the selection, in step with their anchor', async (t) => {
  const { watcher } = await started(t, datastore('operational', '//x:status') + periodic(10));
  const expected = `<push-update><id>1</id><datastore-contents><box><port>${PORT}<link><status>up</status></link></port></box></datastore-contents></push-update>`;
  t.deepEqual([await nextText(watcher), await nextText(watcher)], [expected, expected]);
  t.deepEqual(
    [nextAfter(1234, 1000, 10), nextAfter(1300, 1000, 10), nextAfter(1234, 9050, 10)],
    [1300, 1400, 1250],
  );
});

test('on-change leaves out excluded changes, and sends everything at a resync', async (t) => {
  const excluded = '<yp:excluded-change>replace</yp:excluded-change>';
  const { actor, watcher } = await started(t, datastore('candidate') + onChange(NO_SYNC + excluded));
  await actor.ok(
    ...['<label>b</label>', '<tag>a,b</tag>'].map((content) => editConfig('candidate', box(content))),
  );
  t.deepEqual(editsOf(await next(watcher)), ['create /events:box/tag=a%2Cb']);
  await watcher.ok(resync(1));
  t.like(await next(watcher), { name: 'push-update' });
  await watcher.ok(call('modify', `<id>1</id>${datastore('candidate', '//x:server')}`));
  t.is((await next(watcher)).value('excluded-change'), 'replace');
  await actor.ok(editConfig('candidate', box('<server>t</server><tag>c</tag>')));
  t.deepEqual(editsOf(await next(watcher)), ['insert /events:box/server=t']);
});

test('the patch-id counts from the last push-update', async (t) => {
  const { actor, watcher } = await started(t, datastore('running') + onChange(NO_SYNC));
  const patchId = async (label) => {
    await actor.ok(write(`<label>${label}</label>`));
    return (await next(watcher)).value('patch-id');
  };
  t.deepEqual([await patchId('b'), await patchId('c')], ['patch-1', 'patch-2']);
  await watcher.ok(resync(1));
  await next(watcher);
  t.is(await patchId('d'), 'patch-1');
});

test('a dampening period gathers changes, even those that were undone', async (t) => {
  const dampened = (period) =>
    datastore('running') + onChange(`<yp:dampening-period>${period}</yp:dampening-period>`);
  const { actor, watcher } = await started(t, dampened(1_000_000));
  t.is((await next(watcher)).name, 'push-update');
  for (const content of [
    '<label>b</label><tag>x</tag>',
    '<label>a</label><tag nc:operation="delete">x</tag>',
    '<tag>y</tag>',
  ]) {
    await actor.ok(write(content));
  }
  await watcher.ok(call('modify', `<id>1</id>${dampened(0)}`));
  t.is((await next(watcher)).name, 'subscription-modified');
  t.deepEqual(editsOf(await next(watcher)), [
    'create /events:box/tag=y',
    'replace /events:box/label',
    'delete /events:box/tag=x',
  ]);
});

test.serial('a subscriber that does not read holds up nobody, and is told what it lost', async (t) => {
  const { replay, subscriptions } = limits;
  t.teardown(() =>
    Object.entries({ replay, subscriptions }).forEach(([name, value]) => setLimit(name, String(value))),
  );
  setLimit('replay', '3');
  setLimit('subscriptions', '2');
  const { actor, watcher, inject, device } = await started(t, HARDWARE);
  await watcher.rpc(call('establish', datastore('running', '//x:label') + onChange(NO_SYNC)));
  t.is(await actor.outcome(call('establish', HARDWARE)), 'resource-denied');
  watcher.link.pause();
  for (let n = 0; n < 20; n++) await actor.ok(write(`<label>${String(n).padEnd(100_000, '.')}</label>`));
  await actor.ok(write('<label>last</label>'));
  for (let heat = 0; heat < 10; heat++) inject({ content: alarm(heat), stream: 'hardware' });
  watcher.link.resume();
  const received = [];
  const has = (test) => received.some(test);
  while (
    !has((each) => each.value('label') === 'last') ||
    !has(({ name }) => name === 'subscription-resumed')
  ) {
    received.push(await next(watcher));
  }
  t.true(received.length < 15, `${received.length} notifications`);
  t.is(
    received.find(({ name }) => name === 'subscription-suspended').value('reason'),
    'unsupportable-volume',
  );
  t.is(device.running.head.number, 22);
});

const xmlOf = (pieces) => parseXml(`<top>${[...pieces].join('')}</top>`);

test('applying the patch between two selections turns one into the other', (t) => {
  const edit = arbitraryEdit({ root: schema.root.content.named('box')[0] }, () => ['a', 'b', 'c', 'd/=,%']);
  const edits = fc.array(edit, { maxLength: 25, size: 'max' });
  const filters = fc.constantFrom(
    '/',
    '/box',
    '//port',
    '//port[speed="b"]',
    '//vlan | //server[. != "a"]',
    '//port[2]',
    '//speed | //auto',
  );
  const after = (tree, changes) =>
    changes.reduce((sum, each) => atOnce(applyEdits(sum, [each], 'merge')).tree, tree);
  const start = treeOf({
    server: ['a', 'b', 'c'],
    port: ['a', 'b', 'c'].map((name) => ({ slot: 'a', name, vlan: ['c', 'a', 'b'] })),
  });
  const operations = new Set();
  const property = fc.property(edits, edits, filters, fc.boolean(), (first, second, xpath, withState) => {
    const filter = xpathFilter(xpath, NamespaceScope.initial, schema.modules, { mayBeBoolean: false });
    const old = after(start, first);
    const roots = [old, after(old, second)].map((tree) => openTree(schema, tree, { withState }));
    const [mirror, expected] = roots.map((root) =>
      xmlOf(writeXml(root, atOnce(filter(root)), withState ? 'report-all' : 'explicit')),
    );
    const [from, to] = roots.map((root) => atOnce(selectedTree(root, atOnce(filter(root)))));
    const patch = xmlOf(writePatch('p', atOnce(patchBetween(schema, from, to)))).one('yang-patch');
    for (const operation of patch.values('operation')) operations.add(operation);
    applyPatch(mirror, patch, schema);
    t.deepEqual(contentOf(mirror, schema.root), contentOf(expected, schema.root));
  });
  fc.assert(property, runs(200));
  t.deepEqual([...operations].sort(), ['create', 'delete', 'insert', 'move', 'replace']);
});

test('state that no path can name is patched by replacing its parent', (t) => {
  const trees = [['a'], ['a', 'a']].map((sample) => treeOf({ label: 'a', sample }));
  const patch = xmlOf(writePatch('p', atOnce(patchBetween(schema, ...trees))));
  t.deepEqual([editsOf(patch), patch.values('sample')], [['replace /events:box'], ['a', 'a']]);
});

test('injected events reach a mirror of VTS as patches', async (t) => {
  const vts = deviceModel({ nmda: true });
  const { root } = vts.schema;
  const { connect, simulator } = startDevice(t, {
    parts: vts,
    tree: firstConfiguration({}, vts.schema, ignore),
  });
  for (const name of ['running', 'operational']) {
    const watcher = await connect();
    const id = (await watcher.rpc(call('establish', datastore(name) + onChange()))).value('id');
    const mirror = (await next(watcher)).one('datastore-contents');
    for (const event of ['site-created', 'link-down', 'gui-edit', 'link-up']) {
      await simulator.injector.inject(event, new Map(), author);
      if (name === 'running' && event.startsWith('link')) continue;
      applyPatch(mirror, (await next(watcher)).one('yang-patch'), vts.schema);
    }
    await watcher.ok(resync(id));
    t.deepEqual(contentOf(mirror, root), contentOf((await next(watcher)).one('datastore-contents'), root));
  }
});
