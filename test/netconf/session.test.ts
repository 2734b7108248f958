import test from 'ava';
import { editConfig, getConfig, hello, lock, MONITORING, NC, rpc } from '../support/client.js';
import { startDevice, top } from '../support/device.js';

for (const [problem, message] of Object.entries({
  'no common base version': hello('2.0'),
  'a session-id': hello('1.0').replace('</hello>', '<session-id>1</session-id></hello>'),
  'broken XML': '<hello>]]>]]>',
  'no XML': 'GET / HTTP/1.1\r\n\r\n<',
})) {
  test(`a hello with ${problem} ends the session and is counted`, async (t) => {
    const { connect } = startDevice(t);
    const client = await connect(null);
    client.write(message);
    await client.ended;
    t.is((await (await connect()).rpc('<get/>')).value('in-bad-hellos'), '1');
  });
}

test('pipelined requests are answered in order, also after an error', async (t) => {
  const client = await startDevice(t).connect('1.0');
  const operations = [
    '<discard-changes/>',
    '<nonsense/>',
    lock('running'),
    '<broken>',
    '<get/>',
    '<close-session/>',
    '<get/>',
  ];
  client.write(operations.map((operation, id) => `${rpc(operation, id)}]]>]]>`).join(''));
  const replies = [];
  for (let reply; (reply = await client.receive());) {
    replies.push(`${reply.attributes['message-id']} ${reply.children[0].name}`);
  }
  t.deepEqual(replies, ['0 ok', '1 rpc-error', '2 ok', '3 rpc-error', '4 data', '5 ok']);
});

for (const [problem, [message, tag, text]] of Object.entries({
  'broken XML': [rpc('<get>'), 'malformed-message', /not well-formed XML: line 1/],
  'a DOCTYPE': [`<!DOCTYPE rpc>${rpc('<get/>')}`, 'malformed-message', /DOCTYPE/],
  'no message-id': [`<rpc xmlns="${NC}"><get/></rpc>`, 'missing-attribute', /message-id/],
  'another root': [`<hello xmlns="${NC}"/>`, 'unknown-element', /must be <rpc/],
  'no operation': [rpc(''), 'missing-element', /no operation/],
  'two operations': [rpc('<commit/><get/>'), 'unknown-element', /second/],
  'an unknown operation': [rpc('<get-confg/>'), 'operation-not-supported', /did you mean "get-config"/],
  'an operation in the wrong namespace': [rpc('<get-schema/>'), 'operation-not-supported', /needs xmlns=/],
  'an unknown parameter': [rpc('<get><fliter/></get>'), 'unknown-element', /did you mean "filter"/],
  'a missing parameter': [rpc('<get-config/>'), 'missing-element', /source is missing/],
  'a repeated parameter': [rpc('<get><filter/><filter/></get>'), 'bad-element', /twice/],
  'an unknown datastore': [rpc(getConfig('startup')), 'invalid-value', /has running and candidate/],
  'two datastores': [
    rpc('<lock><target><running/><candidate/></target></lock>'),
    'bad-element',
    /one datastore/,
  ],
  'a bad option': [
    rpc(editConfig('running', '', '<test-option>maybe</test-option>')),
    'invalid-value',
    /test-then-set/,
  ],
  'a bad filter type': [rpc('<get><filter type="regex"/></get>'), 'bad-attribute', /subtree or xpath/],
  'a timeout without confirmed': [
    rpc('<commit><confirm-timeout>5</confirm-timeout></commit>'),
    'missing-element',
    /confirmed/,
  ],
  'a zero timeout': [
    rpc('<commit><confirmed/><confirm-timeout>0</confirm-timeout></commit>'),
    'invalid-value',
    /range/,
  ],
  'deleting running': [
    rpc('<delete-config><target><running/></target></delete-config>'),
    'invalid-value',
    /copy-config/,
  ],
})) {
  test(`${problem} gets ${tag} with a path, and the session goes on`, async (t) => {
    const client = await startDevice(t).connect();
    client.send(message);
    const reply = await client.receive();
    t.is(reply.value('error-tag'), tag);
    t.regex(reply.value('error-message'), text);
    t.regex(reply.value('error-path'), /^\/nc:(rpc|hello)/);
    t.is(await client.outcome('<commit/>'), 'ok');
  });
}

test('bytes that are not UTF-8 are refused, and base:1.0 is not told malformed-message', async (t) => {
  const client = await startDevice(t).connect('1.0');
  client.write(Buffer.from(`${rpc(editConfig('running', top('<note>ü</note>')))}]]>]]>`, 'latin1'));
  const reply = await client.receive();
  t.is(reply.value('error-tag'), 'operation-failed');
  t.regex(reply.value('error-message'), /not UTF-8/);
  t.is(await client.config(), '');
});

test('broken framing gets an error and ends only that session', async (t) => {
  const { connect } = startDevice(t);
  const [client, other] = [await connect(), await connect()];
  await client.ok(lock('running'));
  client.write(`${rpc('<get/>')}]]>]]>`);
  t.regex((await client.receive()).value('error-message'), /chunk header/);
  await client.ended;
  t.is(await other.outcome(lock('running')), 'ok');
});

test('an error has its parts in order, and declares the prefixes of its path', async (t) => {
  const client = await startDevice(t).connect();
  const error = (
    await client.rpc(editConfig('running', top(`<net><id>it's &lt;1></id><kind>x</kind></net>`)))
  ).one('rpc-error');
  t.deepEqual(
    error.children.map(({ name }) => name),
    ['error-type', 'error-tag', 'error-severity', 'error-path', 'error-message', 'error-info'],
  );
  t.is(error.value('error-path'), `/t:top/t:net[t:id="it's <1>"]/t:kind`);
  t.is(error.one('error-path').prefixes.t, 'urn:t');
});

test('kill-session ends another session and frees its locks', async (t) => {
  const { connect } = startDevice(t);
  const [victim, client] = [await connect(), await connect()];
  const kill = (id) => client.outcome(`<kill-session><session-id>${id}</session-id></kill-session>`);
  await victim.ok(lock('running'));
  t.is(await kill(client.id), 'invalid-value');
  t.is(await kill(victim.id), 'ok');
  t.is(await client.outcome(lock('running')), 'ok');
  await victim.ended;
  t.is(await kill(victim.id), 'invalid-value');
});

test('netconf-state shows sessions, locks and true counters', async (t) => {
  const { connect } = startDevice(t);
  await (await connect()).drop();
  await (await connect()).ok('<close-session/>');
  const client = await connect();
  await client.ok(lock('candidate'));
  await client.rpc('<nonsense/>');
  await client.rpc('<broken>');
  const state = await client.rpc(`<get><filter><netconf-state xmlns="${MONITORING}"/></filter></get>`);
  const values = (element) => Object.fromEntries(element.children.map(({ name, text }) => [name, text]));
  t.is(state.all('session').length, 1);
  t.like(values(state.one('session')), {
    'session-id': '3',
    username: 'admin',
    'source-host': '192.0.2.1',
    'in-rpcs': '3',
    'in-bad-rpcs': '1',
    'out-rpc-errors': '2',
  });
  t.like(values(state.one('statistics')), { 'in-sessions': '3', 'dropped-sessions': '1', 'in-rpcs': '4' });
  t.deepEqual(
    state.all('datastore').map((each) => [each.value('name'), each.value('locked-by-session')]),
    [
      ['candidate', '3'],
      ['running', undefined],
    ],
  );
  t.deepEqual(state.values('capability'), client.serverHello.values('capability'));
});

test("a hello that offers NETCONF's namespace as its capability gets base:1.0", async (t) => {
  const client = await startDevice(t).connect(null);
  client.write(hello('1.0').replace('urn:ietf:params:netconf:base:1.0', NC));
  t.is(await client.outcome('<commit/>'), 'ok');
});
