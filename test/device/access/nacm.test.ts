import test from 'ava';
import fc from 'fast-check';
import { atOnce, briefly, pause } from '../../../src/common/work.js';
import { diffTrees } from '../../../src/data/diff/diff.js';
import { openMessage } from '../../../src/data/tree/accessible-tree.js';
import { Denials, Permissions } from '../../../src/device/access/permissions.js';
import { rulesFor } from '../../../src/device/access/rules.js';
import { editConfig, getConfig, NC } from '../../support/client.js';
import { deviceModel, startDevice } from '../../support/device.js';
import { model } from '../../support/files.js';
import { NACM, nacm, rule } from '../../support/nacm.js';
import { ignore } from '../../support/schemas.js';

const users = new Map([
  ['olga', ['operators']],
  ['guest', []],
]);
const parts = {
  ...deviceModel({ yang: [model('guarded')], nacm: true, nmda: true, transactionMode: 'candidate-startup' }),
  users,
};
const top = (content) => `<top xmlns="urn:g" xmlns:nc="${NC}">${content}</top>`;
const port = (name, rest = '', operation = 'merge') =>
  `<port nc:operation="${operation}"><name>${name}</name>${rest}</port>`;
const edit = (content, options?) => editConfig('candidate', top(content), options);
const copy = (source, target) =>
  `<copy-config><target><${target}/></target><source><${source}/></source></copy-config>`;
const xpath = (select) => getConfig('running', `<filter type="xpath" select="${select}"/>`);
const DATA = top(
  `<motd>hi</motd><pin>1234</pin><boot><image>a</image></boot>${port('olga', '<vlan>1</vlan>')}${port('vault', '<vlan>2</vlan>')}`,
);
const WRITABLE = { 'write-default': 'permit' };
const HIDE_VAULT = rule('deny', '*', "/g:top/g:port[g:name='vault']");

async function start(t, rules = '') {
  const started = startDevice(t, { parts });
  const as = (user) => started.connect('1.1', '192.0.2.1', user);
  const [admin, olga] = [await as('admin'), await as('olga')];
  const commit = (config) => admin.ok(editConfig('candidate', config), '<commit/>');
  await commit(DATA + rules);
  return { ...started, as, admin, olga, commit };
}

async function outcomes(client, ...operations) {
  const found = [];
  for (const operation of operations) found.push(await client.outcome(operation));
  return found.join(' ');
}

test('without rules a user reads what is not marked, writes nothing, and is counted', async (t) => {
  const { admin, olga } = await start(t);
  t.is(
    await olga.config(),
    '<top><motd>hi</motd><boot><image>a</image></boot><port><name>olga</name><vlan>1</vlan></port><port><name>vault</name><vlan>2</vlan></port></top>',
  );
  t.is(await outcomes(olga, edit('<motd>hi</motd>'), edit('<motd>ho</motd>')), 'ok access-denied');
  const refusal = await olga.rpc(`<kill-session><session-id>${admin.id}</session-id></kill-session>`);
  t.is(refusal.value('error-path'), '/nc:rpc/nc:kill-session');
  t.is(
    await outcomes(
      olga,
      '<delete-config><target><startup/></target></delete-config>',
      '<reboot xmlns="urn:g"/>',
    ),
    'access-denied access-denied',
  );
  const counters = `<get><filter><nacm xmlns="${NACM}"/></filter></get>`;
  t.is(
    await admin.data(counters),
    '<nacm><denied-operations>3</denied-operations><denied-data-writes>1</denied-data-writes><denied-notifications>0</denied-notifications></nacm>',
  );
  t.deepEqual((await olga.rpc(counters)).one('data').children, []);
});

test('the marks of the modules outweigh write-default, and a rule outweighs them', async (t) => {
  const { olga, commit } = await start(t, nacm(WRITABLE));
  const writes = [edit('<boot><image>b</image></boot>'), edit('<pin>1</pin>')];
  const unlock = editConfig('candidate', nacm({ 'enable-nacm': false }));
  t.is(await outcomes(olga, ...writes, unlock), 'access-denied access-denied access-denied');
  await commit(nacm({}, rule('permit', '*', { 'module-name': 'guarded' })));
  t.is(await outcomes(olga, ...writes, unlock), 'ok ok access-denied');
});

test('rules apply by group, the first match decides, and the switches turn them off', async (t) => {
  const rules = [rule('permit', 'read', '/g:top/g:port[g:name=$USER]'), rule('deny', 'read', '/top/port')];
  const { as, olga, commit } = await start(t, nacm({}, ...rules));
  const guest = await as('guest');
  const ports = async (client) => (await client.rpc(xpath('/top/port'))).values('name').join();
  t.deepEqual([await ports(olga), await ports(guest)], ['olga', 'olga,vault']);
  await commit(nacm({ groups: '<group><name>operators</name><user-name>guest</user-name></group>' }));
  await commit(nacm({ 'enable-external-groups': false }));
  t.deepEqual([await ports(olga), await ports(guest)], ['olga,vault', '']);
  await commit(nacm({ 'enable-nacm': false }));
  t.is(await ports(guest), 'olga,vault');
});

test('neither a filter nor a default tells of hidden data', async (t) => {
  const { olga } = await start(t, nacm({}, HIDE_VAULT, rule('deny', 'read', '/g:top/g:mtu')));
  for (const select of ["/top[pin='1234']/motd", '/top[count(port)=2]/motd', '/top/mtu', '/nacm']) {
    t.deepEqual((await olga.rpc(xpath(select))).one('data').children, [], select);
  }
  t.notRegex(
    await olga.data(getConfig('running', `<filter>${top('<pin>1234</pin><motd/>')}</filter>`)),
    /hi/,
  );
  const all =
    '<with-defaults xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults">report-all</with-defaults>';
  t.notRegex(await olga.data(getConfig('running', all)), /mtu|nacm/);
});

test('an entry goes with its key, and a node with its parent', async (t) => {
  const { olga, commit } = await start(t, nacm({}, rule('deny', 'read', '/g:top/g:port/g:name')));
  t.notRegex(await olga.config(), /port|vlan/);
  await commit(nacm({ 'read-default': 'deny' }, rule('permit', 'read', '/g:top/g:motd')));
  t.deepEqual((await olga.rpc(getConfig('running'))).one('data').children, []);
});

test('create, update, delete and a move each need their own right', async (t) => {
  const { olga, commit } = await start(t);
  await commit(top('<server>a</server><server>b</server>'));
  const move = '<server xmlns:y="urn:ietf:params:xml:ns:yang:1" y:insert="first">b</server>';
  const edits = [port('new'), '<motd>ho</motd>', move, port('olga', '', 'delete')].map((each) => edit(each));
  for (const [right, expected] of Object.entries({
    create: 'ok access-denied access-denied access-denied',
    update: 'access-denied ok ok access-denied',
    delete: 'access-denied access-denied access-denied ok',
  })) {
    await olga.ok('<discard-changes/>');
    await commit(nacm({}, rule('permit', right, '/g:top')));
    t.is(await outcomes(olga, ...edits), expected, right);
  }
});

test('what a when or another case removes needs no right', async (t) => {
  const guarded = ['banner', 'dhcp'].map((name) => rule('deny', 'delete', `/g:top/g:${name}`));
  const { olga, commit } = await start(t, nacm(WRITABLE, ...guarded));
  await commit(top('<banner>b</banner><dhcp/>'));
  t.is(await olga.outcome(edit('<banner nc:operation="delete"/>')), 'access-denied');
  await olga.ok(edit('<motd nc:operation="delete"/><static>s</static>'), '<commit/>');
  t.notRegex(await olga.config(), /banner|dhcp/);
});

test('an edit gets the same answer whether its guess about hidden data is right or wrong', async (t) => {
  const { olga } = await start(t, nacm(WRITABLE, rule('deny', '*', '/g:top/g:port')));
  const guesses = ['vault', 'other'].flatMap((name) =>
    ['create', 'delete', 'remove', 'merge'].map((operation) => port(name, '', operation)),
  );
  for (const guess of [...guesses, '<pin>1234</pin>', '<pin>0</pin>']) {
    t.is(await olga.outcome(edit(guess)), 'access-denied', guess);
  }
});

test('an error names no hidden node', async (t) => {
  const { olga, commit } = await start(t, nacm(WRITABLE, HIDE_VAULT));
  await commit(top(port('vault', '<peer>olga</peer>')));
  const errorOf = async (...operations) => {
    await olga.ok('<discard-changes/>', ...operations.slice(0, -1));
    const reply = await olga.rpc(operations.at(-1));
    t.notRegex(reply.xml, /vault/);
    return `${reply.value('error-app-tag') ?? reply.value('error-tag')} ${reply.value('error-path')}`;
  };
  t.is(
    await errorOf(edit(port('new', '<vlan>2</vlan>')), '<commit/>'),
    "data-not-unique /g:top/g:port[g:name='new']",
  );
  t.is(await errorOf(edit(port('olga', '', 'delete')), '<commit/>'), 'instance-required /g:top');
  t.is(
    await errorOf(editConfig('candidate', `<top xmlns="urn:g" xmlns:nc="${NC}" nc:operation="delete"/>`)),
    'access-denied /g:top',
  );
  await olga.ok(edit(port('new', '<peer>nobody</peer>')));
  t.regex((await olga.rpc('<commit/>')).value('error-message'), /"nobody", which does not exist/);
});

test('a user from whom only /nacm is hidden gets the whole text of an error', async (t) => {
  const { olga, commit } = await start(
    t,
    nacm(WRITABLE, rule('permit', 'read', '/g:top/g:pin'), rule('deny', 'read', '/g:top/g:port/g:note')),
  );
  await olga.ok(edit(port('new', '<vlan>2</vlan>')));
  t.regex((await olga.rpc('<commit/>')).value('error-message'), /vault.* has the same/);
  await commit(top(port('new', '<vlan>3</vlan><note>a</note>')));
  await olga.ok(edit(port('new', '<vlan>2</vlan>')));
  t.regex((await olga.rpc('<commit/>')).value('error-message'), /the reason is left out/);
});

test("a commit needs the rights for others' changes in the candidate too", async (t) => {
  const { admin, olga } = await start(t, nacm({}, rule('permit', 'update', '/g:top/g:motd')));
  await olga.ok(edit('<motd>ho</motd>'), '<commit/>');
  await admin.ok(edit(port('new')));
  t.is(await olga.outcome('<commit/>'), 'access-denied');
  await admin.ok('<commit/>');
});

test('copy-config copies what is readable, but running is saved or reloaded whole', async (t) => {
  const { admin, olga } = await start(
    t,
    nacm(WRITABLE, rule('permit', 'exec', { 'rpc-name': 'delete-config' })),
  );
  await olga.ok(copy('running', 'startup'), copy('running', 'candidate'));
  t.is(await admin.config('candidate'), await admin.config());
  t.is(await admin.config('startup'), await admin.config());
  const empty = '<copy-config><target><candidate/></target><source><config/></source></copy-config>';
  t.is(
    await outcomes(
      olga,
      copy('startup', 'candidate'),
      empty,
      '<delete-config><target><startup/></target></delete-config>',
    ),
    'access-denied access-denied access-denied',
  );
});

test('rpcs go by name, and actions by path', async (t) => {
  const rules = [
    HIDE_VAULT,
    rule('permit', 'exec', { 'module-name': 'guarded', 'rpc-name': 'reboot' }),
    rule('permit', 'exec', '/g:top/g:port/g:flap'),
  ];
  const { olga } = await start(t, nacm({ 'exec-default': 'deny' }, ...rules));
  const flap = (name) =>
    `<action xmlns="urn:ietf:params:xml:ns:yang:1">${top(`<port><name>${name}</name><flap/></port>`)}</action>`;
  // The simulator has no behaviour for them, which it says only to a user who may call them.
  t.is(
    await outcomes(olga, '<reboot xmlns="urn:g"/>', flap('olga')),
    'operation-not-supported operation-not-supported',
  );
  t.is(
    await outcomes(
      olga,
      '<ping xmlns="urn:g"/>',
      flap('vault'),
      '<get/>',
      '<get xmlns=""/>',
      '<close-session/>',
    ),
    'access-denied access-denied access-denied access-denied ok',
  );
});

test('notifications go by name, and nested ones by path', async (t) => {
  const { device, commit } = await start(t, nacm({}, HIDE_VAULT));
  const root = device.readerFor({ user: 'admin', source: 'netconf' }).operational();
  const ports = root.childrenNamed(undefined, 'top')[0].childrenNamed(undefined, 'port');
  const messages = [root, ...ports].flatMap((parent) =>
    parent.schema.content.notifications
      .filter(({ module }) => module.name === 'guarded')
      .map((node) => openMessage(parent, node, [])),
  );
  const received = () =>
    messages.map((each) => device.readerFor({ user: 'olga', source: 'netconf' }).mayReceive(each));
  t.deepEqual(received(), [true, false, true, false]);
  await commit(
    nacm({}, HIDE_VAULT, rule('deny', 'read', { 'notification-name': 'alarm' }), rule('permit', 'read')),
  );
  t.deepEqual(received(), [false, true, true, false]);
});

test('netconf-config-change tells only of readable nodes', async (t) => {
  const { olga, commit } = await start(t, nacm({}, HIDE_VAULT));
  await olga.ok('<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0"/>');
  await commit(top(port('vault', '<note>a</note>')));
  await commit(top(`<pin>1</pin>${port('vault', '<note>b</note>')}<motd>ho</motd>`));
  t.deepEqual((await olga.receive()).values('target'), ['/g:top/g:motd']);
});

const DS = 'xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores"';

test('get-data and edit-data are under the same rules', async (t) => {
  const { olga } = await start(t, nacm(WRITABLE, HIDE_VAULT));
  const nmda = (name, datastore, rest) =>
    `<${name} xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-nmda"><datastore ${DS}>ds:${datastore}</datastore>${rest}</${name}>`;
  for (const datastore of ['running', 'candidate', 'intended', 'operational']) {
    const reply = await olga.rpc(nmda('get-data', datastore, '<xpath-filter>/top | /nacm</xpath-filter>'));
    t.deepEqual([reply.values('name'), reply.all('pin'), reply.all('nacm')], [['olga'], [], []], datastore);
  }
  const edits = ['vault', 'olga'].map((name) =>
    nmda('edit-data', 'candidate', `<config>${top(port(name, '<note>a</note>'))}</config>`),
  );
  t.is(await outcomes(olga, ...edits), 'access-denied ok');
});

const YP = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-push"';
const SN = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications"';
const ON_CHANGE = `<establish-subscription ${SN}><datastore ${YP} ${DS}>ds:running</datastore><on-change ${YP}/></establish-subscription>`;

test('YANG-Push sends only readable nodes, and a node that a rule hides as deleted', async (t) => {
  const { olga, commit } = await start(t, nacm({}, HIDE_VAULT));
  await olga.rpc(ON_CHANGE);
  t.deepEqual((await olga.receive()).values('name'), ['olga']);
  await commit(top(port('vault', '<note>a</note>')));
  await commit(top('<pin>1</pin><motd>ho</motd>'));
  t.deepEqual((await olga.receive()).values('target'), ['/guarded:top/motd']);
  await commit(nacm({}, HIDE_VAULT, rule('deny', 'read', '/g:top/g:motd')));
  t.deepEqual((await olga.receive()).values('operation'), ['delete']);
  t.is(await olga.outcome(`<kill-subscription ${SN}><id>1</id></kill-subscription>`), 'access-denied');
});

test('the patch after one that a rule has held back is marked as incomplete', async (t) => {
  const { server, olga, commit } = await start(t);
  const denial = (action) => nacm({}, rule(action, 'read', { 'notification-name': 'push-change-update' }));
  await olga.rpc(ON_CHANGE);
  await olga.receive();
  await commit(denial('deny') + top('<motd>unseen</motd>'));
  const [subscription] = server.subscriptions.active;
  while (subscription.counters.excluded === 0) await pause();
  await commit(denial('permit'));
  const marks = [];
  for (const motd of ['a', 'b']) {
    await commit(top(`<motd>${motd}</motd>`));
    marks.push((await olga.receive()).all('incomplete-update').length);
  }
  t.deepEqual(marks, [1, 0]);
});

test('a session that ends while its request is paused leaves no subscription', async (t) => {
  const { device, server, olga } = await start(t);
  const { readerFor } = device;
  const reader = readerFor.call(device, { user: 'olga', source: 'netconf' });
  // Working out what is readable pauses in a large configuration. Here the session is killed at that point.
  reader.prepare = () => briefly(() => server.killSession(Number(olga.id), 1));
  device.readerFor = (author) => (author.user === 'olga' ? reader : readerFor.call(device, author));
  await Promise.race([olga.rpc(ON_CHANGE).catch(ignore), olga.ended]);
  t.deepEqual([server.sessions.size, server.subscriptions.active.length], [1, 0]);
});

test("the state of a partial lock names no hidden node, nor another user's select", async (t) => {
  const { admin, olga } = await start(t, nacm({}, HIDE_VAULT));
  const lock = (select) =>
    `<partial-lock xmlns="urn:ietf:params:xml:ns:netconf:partial-lock:1.0"><select>${select}</select></partial-lock>`;
  await admin.rpc(lock("/top/port[name='vault' or name='olga']"));
  await olga.rpc(lock('/top/motd'));
  const locks = '<get><filter type="xpath" select="/netconf-state/datastores"/></get>';
  const shown = await olga.rpc(locks);
  t.deepEqual(shown.values('locked-node'), ["/g:top/g:port[g:name='olga']", '/g:top/g:motd']);
  t.deepEqual(shown.values('select'), ['/top/motd']);
  t.is((await admin.rpc(locks)).values('locked-node').length, 3);
});

test('with-transaction-id gives ok to a user from whom the id is hidden', async (t) => {
  const { connect, device } = startDevice(t, {
    parts: {
      ...deviceModel({ yang: [model('guarded')], nacm: true, transactionMode: 'start-trans-running' }),
      users,
    },
  });
  const [admin, olga] = [await connect(), await connect('1.1', '192.0.2.1', 'olga')];
  const withId = '<with-transaction-id xmlns="http://tail-f.com/ns/netconf/with-transaction-id"/>';
  const write = editConfig('running', top('<motd>hi</motd>'), withId);
  await admin.ok(editConfig('running', nacm(WRITABLE)));
  t.is((await olga.rpc(write)).value('transaction-id'), device.running.head.id);
  await admin.ok(editConfig('running', nacm({}, rule('deny', 'read', '/netconf-state/datastores'))));
  const reply = await olga.rpc(write);
  t.deepEqual([reply.all('ok').length, reply.all('transaction-id')], [1, []]);
});

test('a rule whose path names nothing is refused', async (t) => {
  const { admin } = await start(t);
  for (const [path, reason] of Object.entries({
    '/g:top/g:ports': /not in the schema there.*port/,
    '/x:top': /no known prefix/,
    '//g:port': /is not of the form/,
    "/g:top/g:port[g:vlan='1']": /not a key of port/,
    '/g:ping': /use rpc-name/,
  })) {
    await admin.ok(editConfig('candidate', nacm({}, rule('deny', '*', path))));
    t.regex((await admin.rpc('<commit/>')).value('error-message'), reason);
  }
});

test('a tree pruned step by step equals one pruned at once, and shares what has not changed', async (t) => {
  const hidden = ['/g:top/g:port/g:note', "/g:top/g:port[g:name='b']", "/g:top/g:server[.='b']"];
  const { device, commit } = await start(t, nacm({}, ...hidden.map((path) => rule('deny', 'read', path))));
  const { schema, running } = device;
  const anew = () =>
    new Permissions(schema, rulesFor('olga', ['operators'], schema, running.tree), new Denials());
  const kept = anew();
  const name = fc.constantFrom('a', 'b', 'c');
  const change = fc.oneof(
    fc
      .tuple(name, fc.constantFrom('', '<note>x</note>'), fc.constantFrom('replace', 'remove'))
      .map((words) => port(...words)),
    name.map((each) => `<server xmlns:y="urn:ietf:params:xml:ns:yang:1" y:insert="first">${each}</server>`),
    name.map((each) => `<server nc:operation="remove">${each}</server>`),
  );
  for (const content of fc.sample(change, { numRuns: 40, seed: 1 })) {
    await commit(top(content));
    const [stepwise, whole] = [kept, anew()].map((each) => atOnce(each.readable(running.tree)));
    t.deepEqual(atOnce(diffTrees(schema.root, stepwise, whole)), []);
  }
  await commit(top(port('a', '<note>x</note>')));
  const ports = () =>
    device
      .readerFor({ user: 'olga', source: 'netconf' })
      .configuration('running')
      .childrenNamed(undefined, 'top')[0]
      .childrenNamed(undefined, 'port');
  const [before] = ports();
  await commit(top(port('z', '<note>x</note>')));
  t.is(ports()[0].data, before.data);
});
