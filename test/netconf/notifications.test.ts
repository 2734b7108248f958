import test from 'ava';
import { confirmedCommit, editConfig, getConfig, rpc } from '../support/client.js';
import { deviceModel, startDevice, top } from '../support/device.js';
import { fileWith, model, projectPath } from '../support/files.js';
import { run } from '../support/lab.js';
import { testWith } from '../support/programs.js';

const EVENTS = 'urn:ietf:params:xml:ns:yang:ietf-netconf-notifications';
const subscribe = (content = '') =>
  `<create-subscription xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0">${content}</create-subscription>`;
const only = (name) => `<filter><${name} xmlns="${EVENTS}"/></filter>`;
const time = (name, milliseconds) => `<${name}>${new Date(milliseconds).toISOString()}</${name}>`;
const write = (content) => editConfig('running', top(content));

const nextEvent = async (client) => (await client.receive()).children[1];
const leavesOf = ({ children }) => Object.fromEntries(children.map(({ name, text }) => [name, text]));
const editsOf = (event) =>
  event.all('edit').map((edit) => `${edit.value('operation')} ${edit.value('target')}`);

async function watched(t, content = '', options?) {
  const lab = startDevice(t, options);
  const [actor, watcher] = [await lab.connect(), await lab.connect()];
  await watcher.ok(subscribe(content));
  return { ...lab, actor, watcher };
}

test('an out-of-band change is announced with its author', async (t) => {
  const { simulator, watcher } = await watched(t, '', { parts: deviceModel({}) });
  const id = '11111111-1111-4111-8111-111111111111';
  await simulator.injector.inject('site-created', new Map([['id', id]]), {
    user: 'admin',
    source: 'control',
    address: '192.0.2.9',
  });
  const notification = await watcher.receive();
  const [eventTime, event] = notification.children;
  t.like(
    [notification, eventTime, event],
    [
      { namespace: 'urn:ietf:params:xml:ns:netconf:notification:1.0' },
      { name: 'eventTime' },
      { name: 'netconf-config-change', namespace: EVENTS },
    ],
  );
  t.deepEqual(leavesOf(event.one('changed-by')), {
    username: 'admin',
    'session-id': '0',
    'source-host': '192.0.2.9',
  });
  t.deepEqual(
    editsOf(event).map((text) => text.replaceAll('vts-service:', '')),
    [`create /vts-service/sites/site[id='${id}']`],
  );
  t.is(event.one('target').prefixes['vts-service'], 'urn:vts-sim:yang:vts-service');
});

test('a subscribed session is still served, and gets its reply before the event that it caused', async (t) => {
  const { watcher } = await watched(t);
  await watcher.ok(write('<mtu>1</mtu><note>x</note>'));
  await nextEvent(watcher);
  await watcher.ok(write('<mtu>2</mtu><note nc:operation="delete"/>'));
  t.deepEqual(editsOf(await nextEvent(watcher)), ['delete /t:top/t:note', 'replace /t:top/t:mtu']);
  t.is((await watcher.rpc('<get/>')).one('statistics').value('out-notifications'), '2');
  t.is(await watcher.outcome(subscribe()), 'operation-failed');
});

test('a notification never cuts into a long reply', async (t) => {
  const { actor, watcher } = await watched(t);
  await actor.ok(write(Array.from({ length: 20_000 }, (_, n) => `<net><id>${n}</id></net>`).join('')));
  t.deepEqual(editsOf(await nextEvent(watcher)), ['merge /t:top']);
  watcher.send(rpc(getConfig('running')));
  await actor.ok(write('<mtu>1</mtu>'));
  t.is((await watcher.receive()).all('net').length, 20_000);
  t.is((await nextEvent(watcher)).name, 'netconf-config-change');
});

test('a key that no path can spell is announced by its parent', async (t) => {
  const { actor, watcher } = await watched(t);
  await actor.ok(write(`<dns>it's "c"</dns>`));
  t.deepEqual(editsOf(await nextEvent(watcher)), ['merge /t:top']);
});

test('sessions are announced as they start and end', async (t) => {
  const { connect, actor, watcher } = await watched(t);
  const victim = await connect('1.1', '2001:db8::1');
  const who = { username: 'admin', 'session-id': victim.id, 'source-host': '2001:db8::1' };
  t.deepEqual(leavesOf(await nextEvent(watcher)), who);
  await actor.ok(`<kill-session><session-id>${victim.id}</session-id></kill-session>`, '<close-session/>');
  t.deepEqual(leavesOf(await nextEvent(watcher)), {
    ...who,
    'killed-by': actor.id,
    'termination-reason': 'killed',
  });
  t.is((await nextEvent(watcher)).value('termination-reason'), 'closed');
});

test('each step of a confirmed commit is announced', async (t) => {
  const { actor, watcher } = await watched(t, only('netconf-confirmed-commit'));
  await actor.ok(
    confirmedCommit(),
    confirmedCommit('<confirm-timeout>90</confirm-timeout>'),
    '<commit/>',
    confirmedCommit(),
    '<cancel-commit/>',
  );
  await actor.ok(confirmedCommit('<confirm-timeout>1</confirm-timeout>'));
  const steps = [];
  while (steps.length < 7) {
    steps.push(
      Object.values(leavesOf(await nextEvent(watcher)))
        .join(' ')
        .replace('admin 1 192.0.2.1', 'actor'),
    );
  }
  t.deepEqual(steps, [
    'actor start 600',
    'actor extend 90',
    'actor complete',
    'actor start 600',
    'actor cancel',
    'actor start 1',
    'timeout',
  ]);
});

for (const [kind, filter] of Object.entries({
  subtree: `<filter type="subtree"><netconf-config-change xmlns="${EVENTS}"><edit><operation>delete</operation></edit></netconf-config-change></filter>`,
  XPath: `<filter nc:type="xpath" xmlns:e="${EVENTS}" select="/e:netconf-config-change[e:edit/e:operation = 'delete']"/>`,
  'boolean XPath': `<filter type="xpath" select="/*/edit/operation = 'delete' and count(/*) = 1"/>`,
})) {
  test(`a ${kind} filter picks events, and leaves them whole`, async (t) => {
    const { connect, actor, watcher } = await watched(t, filter);
    await connect();
    await actor.ok(write('<mtu>1</mtu>'), write('<mtu nc:operation="delete"/>'));
    const event = await nextEvent(watcher);
    t.deepEqual([editsOf(event), event.value('username')], [['delete /t:top/t:mtu'], 'admin']);
  });
}

test('replay gives the past from startTime, then replayComplete, then what happens', async (t) => {
  const { connect } = startDevice(t);
  const [actor, watcher] = [await connect(), await connect()];
  await actor.ok(write('<mtu>1</mtu>'));
  await new Promise((resolve) => setTimeout(resolve, 5));
  const since = Date.now();
  await actor.ok(write('<note>x</note>'));
  await watcher.ok(subscribe(time('startTime', since) + only('netconf-config-change')));
  await actor.ok(write('<mode>x</mode>'));
  t.deepEqual(editsOf(await nextEvent(watcher)), ['create /t:top/t:note']);
  t.like(await nextEvent(watcher), {
    name: 'replayComplete',
    namespace: 'urn:ietf:params:xml:ns:netmod:notification',
  });
  t.deepEqual(editsOf(await nextEvent(watcher)), ['create /t:top/t:mode']);
});

test('at stopTime the subscription completes, and the session may subscribe again', async (t) => {
  const { watcher } = await watched(
    t,
    time('startTime', 0) + time('stopTime', Date.now() + 300) + only('netconf-config-change'),
  );
  t.deepEqual(
    [(await nextEvent(watcher)).name, (await nextEvent(watcher)).name],
    ['replayComplete', 'notificationComplete'],
  );
  await watcher.ok(subscribe());
});

test('a bad subscription is refused as RFC 5277 says', async (t) => {
  const client = await startDevice(t).connect();
  for (const [content, expected] of [
    [time('stopTime', 0), 'missing-element startTime'],
    [time('startTime', Date.now() + 1e7), 'bad-element startTime'],
    [time('startTime', 2000) + time('stopTime', 1000), 'bad-element stopTime'],
    ['<startTime>yesterday</startTime>', 'bad-element startTime'],
    ['<stream>syslog</stream>', 'invalid-value'],
    ['<filter type="xpath" select="["/>', 'invalid-value'],
  ]) {
    const reply = await client.rpc(subscribe(content));
    t.is([reply.value('error-tag'), ...reply.values('bad-element')].join(' '), expected);
  }
});

test('the log is bounded: its stream says what has aged out, and a reader that falls behind it is dropped', async (t) => {
  const { server, actor, watcher } = await watched(t);
  const stream = async () => leavesOf((await actor.rpc('<get/>')).one('stream'));
  t.like(await stream(), { name: 'NETCONF', replaySupport: 'true', replayLogAgedTime: undefined });
  for (let n = 0; n <= 10_000; n++) server.events.sessionStarted({ user: 'admin', sessionId: 9 });
  await watcher.ended;
  t.truthy((await stream()).replayLogAgedTime);
});

testWith('libyang2-tools')('yanglint accepts the notifications', async (t) => {
  const { connect, actor, watcher } = await watched(t);
  await actor.ok(write('<link><z>1</z><m>2</m></link>'));
  await (await connect()).ok('<close-session/>');
  const modules = [projectPath('yang/standard/ietf-netconf-notifications.yang'), model('wire-cases')];
  const datastore = fileWith('data.xml', top('<link><z>1</z><m>2</m></link>'));
  for (let n = 0; n < 3; n++) {
    const file = fileWith('n.xml', (await watcher.receive()).xml);
    t.like(
      await run('yanglint', [
        '-p',
        projectPath('yang/standard'),
        '-t',
        'nc-notif',
        '-O',
        datastore,
        ...modules,
        file,
      ]),
      { status: 0 },
    );
  }
});

test('a filter can compare a target with the text that the server sends', async (t) => {
  const xpath = (predicate) =>
    `<filter xmlns:own="urn:t" type="xpath" select="/netconf-config-change/edit[${predicate}]"/>`;
  for (const filter of [
    xpath("target = '/t:top/t:note'"),
    xpath("target = '/own:top/own:note'"),
    xpath("target = '/wire-cases:top/note'"),
    xpath("starts-with(target, '/t:top/t:n')"),
    `<filter><netconf-config-change xmlns="${EVENTS}"><edit><target>/t:top/t:note</target></edit></netconf-config-change></filter>`,
  ]) {
    const { actor, watcher } = await watched(t, filter);
    await actor.ok(write('<mtu>1</mtu>'), write('<mtu>2</mtu>'), write('<note>x</note>'));
    t.deepEqual(editsOf(await nextEvent(watcher)), ['create /t:top/t:note'], filter);
  }
});
