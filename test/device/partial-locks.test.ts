import test from 'ava';
import { renderDevice } from '../../src/cli/render.js';
import { atOnce, briefly } from '../../src/common/work.js';
import { EMPTY } from '../../src/data/tree/tree.js';
import { SYSTEM } from '../../src/device/author.js';
import { confirmedCommit, editConfig, lock, MONITORING, unlock } from '../support/client.js';
import { deviceModel, deviceSchema, startDevice, top } from '../support/device.js';
import { model } from '../support/files.js';
import { api, EAST } from '../support/http.js';
import { connect } from '../support/lab.js';
import { withLimits } from '../support/limits.js';

const XMLNS = 'xmlns="urn:ietf:params:xml:ns:netconf:partial-lock:1.0"';
const partialLock = (...selects) =>
  `<partial-lock ${XMLNS}>${selects.map((each) => `<select xmlns:x="urn:t">${each}</select>`).join('')}</partial-lock>`;
const partialUnlock = (id) => `<partial-unlock ${XMLNS}><lock-id>${id}</lock-id></partial-unlock>`;
const net = (id, rest = '') => `<net><id>${id}</id>${rest}</net>`;
const deleteNet = (id) => `<net nc:operation="delete"><id>${id}</id></net>`;
const edit = (content, target = 'running') => editConfig(target, top(content));
const LOCKS = `<get><filter><netconf-state xmlns="${MONITORING}"><datastores/></netconf-state></filter></get>`;
const ONE = "/x:top/x:net[x:id='1']";

async function tags(client, operation) {
  const reply = await client.rpc(operation);
  return [...reply.values('error-tag'), ...reply.values('error-app-tag')].join(' ');
}

async function twoSessions(t, options?) {
  const lab = startDevice(t, options);
  const [holder, other] = [await lab.connect(), await lab.connect()];
  await holder.ok(edit(`<mode>vxlan</mode><vni>5</vni>${net(1, '<a>a</a>')}${net(2, '<a>a</a>')}`));
  return { ...lab, holder, other };
}

test('others can change all but the protected area, until the unlock', async (t) => {
  const { holder, other } = await twoSessions(t);
  const reply = await holder.rpc(partialLock(ONE, '/top/vni/text()', '/top/flag', "//net[id='2']/a", ONE));
  const nodes = ["/t:top/t:net[t:id='1']", '/t:top/t:vni', '/t:top/t:flag', "/t:top/t:net[t:id='2']/t:a"];
  t.deepEqual(reply.values('locked-node'), nodes);
  const state = await other.rpc(LOCKS);
  t.deepEqual(state.values('locked-node').toSorted(), nodes.toSorted());
  t.deepEqual([state.value('locked-by-session'), state.values('select').length], ['1', 4]);

  const before = await other.config();
  for (const write of [
    edit(net(1, '<b>b</b>')),
    edit(deleteNet(2)),
    edit('<mode>vlan</mode>'),
    edit('<flag>true</flag>'),
    '<copy-config><target><running/></target><source><config/></source></copy-config>',
  ]) {
    t.is(await tags(other, write), 'in-use locked', write);
  }
  t.is(await other.config(), before);
  await other.ok(edit(net(1, '<a>a</a>') + net(2, '<b>b</b>') + net(3)));
  await holder.ok(edit(net(1, '<a>own</a>')));

  await other.ok(edit(deleteNet(1), 'candidate'));
  for (const commit of ['<commit/>', confirmedCommit()]) t.is(await tags(other, commit), 'in-use locked');
  t.is(await tags(other, partialUnlock(reply.value('lock-id'))), 'invalid-value');
  await holder.ok(partialUnlock(reply.value('lock-id')));
  await other.ok('<commit/>', lock('running'));
});

test('locks of one session overlap, those of two do not, and a refused lock takes nothing', async (t) => {
  const { holder, other } = await twoSessions(t);
  await holder.rpc(partialLock(ONE));
  await holder.rpc(partialLock(`${ONE}/x:a`));
  for (const select of ['/', '/top', ONE, `${ONE}/x:id`]) {
    const reply = await other.rpc(partialLock("//net[id='2']", select));
    t.deepEqual([reply.value('error-tag'), reply.value('session-id')], ['lock-denied', '1']);
  }
  await holder.ok(edit(deleteNet(2)), partialUnlock(1));
  t.is(await tags(other, edit(net(1, '<a>new</a>'))), 'in-use locked');
  for (const client of [holder, other]) t.is(await tags(client, lock('running')), 'lock-denied');
  await holder.drop();
  await other.ok(edit(deleteNet(1)), lock('running'));
});

test('a node that the holder deletes leaves the scope, and the lock stays', async (t) => {
  const { holder, other } = await twoSessions(t);
  await holder.rpc(partialLock(`${ONE}/x:a`));
  await holder.ok(edit(deleteNet(1)));
  await other.ok(edit(net(1, '<a>again</a>')));
  const state = await other.rpc(LOCKS);
  t.deepEqual([state.values('lock-id'), state.values('locked-node')], [['1'], []]);
  await holder.ok(partialUnlock(1));
});

test.serial('each refusal has the tags of RFC 5717', async (t) => {
  withLimits(t, { 'locked-nodes': '2' });
  const { holder } = await twoSessions(t);
  t.is(await tags(holder, partialLock()), 'missing-element');
  t.is(await tags(holder, partialLock('/top[')), 'invalid-value');
  t.is(await tags(holder, partialLock('count(/top)')), 'invalid-value not-a-node-set');
  t.is(await tags(holder, partialLock('/top/note')), 'operation-failed no-matches');
  t.is(await tags(holder, partialLock('/top/*')), 'resource-denied');
  await holder.ok(lock('running'));
  t.is(await tags(holder, partialLock(ONE)), 'lock-denied');
  await holder.ok(unlock('running'), confirmedCommit());
  t.is(await tags(holder, partialLock(ONE)), 'in-use outstanding-confirmed-commit');
});

test("another session cannot cancel the holder's commit in the protected area", async (t) => {
  const { holder, other } = await twoSessions(t);
  const before = await other.config();
  const cancel = '<cancel-commit><persist-id>p</persist-id></cancel-commit>';
  await holder.rpc(partialLock(ONE));
  await holder.ok(edit(net(1, '<a>new</a>'), 'candidate'), confirmedCommit('<persist>p</persist>'));
  t.is(await tags(other, cancel), 'in-use locked');
  await holder.ok(cancel);
  t.is(await other.config(), before);
});

test('a transaction is refused when it is prepared, not when it is committed', async (t) => {
  const parts = deviceModel({ yang: [model('wire-cases')], transactionMode: 'start-trans-running' });
  const { holder, other } = await twoSessions(t, { parts });
  const step = (name, content = '') =>
    `<${name}-transaction xmlns="http://tail-f.com/ns/netconf/transactions/1.0">${content}</${name}-transaction>`;
  await holder.rpc(partialLock(ONE));
  await other.ok(step('start', '<target><running/></target>'), edit(deleteNet(1)));
  t.is(await tags(other, step('prepare')), 'in-use locked');
  await holder.ok(partialUnlock(1));
  await other.ok(step('prepare'));
  t.is(await tags(holder, partialLock(ONE)), 'lock-denied');
  await other.ok(step('commit'));
});

test('an event, a reset and the lock of a GUI user are refused too', async (t) => {
  const { device, simulator, ...lab } = startDevice(t, { schema: deviceSchema() });
  const operator = { user: 'admin', source: 'control' };
  const inject = () => simulator.injector.inject('site-created', new Map(), operator);
  await inject();
  const holder = await lab.connect();
  await holder.rpc(partialLock('/'));
  const refused = { message: /partial lock 1, held by user admin \(NETCONF session 1 / };
  await t.throwsAsync(inject(), refused);
  await t.throwsAsync(device.queue.run(device.reset(operator)), refused);
  t.throws(() => atOnce(device.lock('running', { user: 'gui', source: 'gui' })), refused);
  await holder.drop();
  t.truthy((await inject()).committed);
});

test('REST is refused, and status shows the lock', async (t) => {
  const { port, rest, status } = await api(t);
  await (await connect(t, port)).rpc(partialLock('//sites/site', '/devices/device'));
  const { code, text } = await rest('DELETE', `${EAST}/description`);
  t.is(code, 409);
  t.regex(text, /partial lock 1/);
  const report = await status();
  t.like(report.locks, [{ on: 'partial-lock', sessionId: 1, partial: { id: 1, total: 12 } }]);
  t.regex(
    renderDevice(report).join('\n'),
    /partial lock 1 +admin \(session 1\).*(\n +\/.*){5}\n +and 7 more/,
  );
});

test('what the device writes for a user, as in an action, is checked as that user', async (t) => {
  const { holder, device } = await twoSessions(t);
  await holder.rpc(partialLock(ONE));
  const clear = (requestedBy) =>
    device.queue.run(
      device.running.commit({
        author: SYSTEM,
        requestedBy,
        action: 'clear',
        edit: () => briefly(() => EMPTY),
      }),
    );
  await t.throwsAsync(clear({ user: 'admin', source: 'rest' }), { message: /partial lock 1/ });
  await clear({ user: 'admin', source: 'netconf', sessionId: 1 });
  t.is(await holder.config(), '');
});
