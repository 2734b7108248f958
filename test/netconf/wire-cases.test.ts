// Faults that users have reported against other NETCONF servers.
import test from 'ava';
import { chunk, chunked, editConfig, getConfig, hello, lock, NC, rpc } from '../support/client.js';
import { startDevice, top } from '../support/device.js';

const edit = (content) => editConfig('running', top(content));
const filtered = (filter) => getConfig('running', `<filter>${filter}</filter>`);

async function clientWith(t, content) {
  const client = await startDevice(t).connect();
  await client.ok(edit(content));
  return client;
}

test('an end marker may be split anywhere, with the next rpc right behind it', async (t) => {
  const client = await startDevice(t).connect('1.0');
  for (let cut = 1; cut < 6; cut++) {
    client.write(rpc('<commit/>', 'first') + ']]>]]>'.slice(0, cut));
    client.write(`${']]>]]>'.slice(cut)}${rpc('<commit/>', 'second')}]]>]]>`);
    for (const id of ['first', 'second']) t.is((await client.receive()).attributes['message-id'], id);
  }
});

test('a character may be cut between two chunks', async (t) => {
  const client = await startDevice(t).connect();
  const bytes = Buffer.from(rpc(edit('<note>Zürich</note>')));
  const cut = bytes.indexOf('ü') + 1;
  for (const piece of [chunk(bytes.subarray(0, cut)), chunk(bytes.subarray(cut)), '\n##\n']) {
    client.write(piece);
  }
  t.truthy((await client.receive()).one('ok'));
  t.is(await client.config(), '<top><note>Zürich</note></top>');
});

test('the hello and a chunked rpc may come in one write', async (t) => {
  const client = await startDevice(t).connect(null);
  client.write(hello('1.0', '1.1') + chunked(rpc('<commit/>')));
  client.isChunked = true;
  t.truthy((await client.receive()).one('ok'));
});

for (const version of ['1.0', '1.1']) {
  test(`blank space between messages and before the declaration is ignored in base:${version}`, async (t) => {
    const client = await startDevice(t).connect(version);
    client.write('\n  \n');
    client.send(`\n <?xml version="1.0" encoding="UTF-8"?>\n${rpc('<commit/>')}\n`);
    t.truthy((await client.receive()).one('ok'));
  });

  test(`an rpc before any hello, framed as in base:${version}, gets no data and ends the session`, async (t) => {
    const client = await startDevice(t).connect(null);
    client.write(version === '1.0' ? `${rpc('<get/>')}]]>]]>` : chunked(rpc('<get/>')));
    await client.ended;
    t.is(client.received.length, 0);
  });
}

test('at the end of the input every reply is still sent, and then the lock is freed', async (t) => {
  const { connect } = startDevice(t);
  const client = await connect('1.0');
  client.send(rpc(lock('running')));
  client.send(rpc('<get/>'));
  client.endInput();
  t.truthy((await client.receive()).one('ok'));
  t.truthy((await client.receive()).one('netconf-state'));
  await client.ended;
  t.is(await (await connect()).outcome(lock('running')), 'ok');
});

test('a reply is in the base namespace and repeats every attribute', async (t) => {
  const client = await startDevice(t).connect();
  client.send(
    `<nc:rpc xmlns:nc="${NC}" xmlns="urn:other" xmlns:x="urn:x" message-id="a&amp;b" x:user="u&#10;&quot;"><nc:commit/></nc:rpc>`,
  );
  const reply = await client.receive();
  t.like(reply, {
    name: 'rpc-reply',
    namespace: NC,
    attributes: { 'message-id': 'a&b', 'x:user': 'u\n"', 'xmlns:x': 'urn:x' },
  });
  t.is(reply.one('ok').namespace, NC);
});

test('a config or filter in no namespace is accepted, as ncclient scripts write it', async (t) => {
  const client = await startDevice(t).connect();
  const call = (operation) => {
    client.send(`<nc:rpc xmlns:nc="${NC}" message-id="1">${operation}</nc:rpc>`);
    return client.receive();
  };
  t.truthy(
    (
      await call(
        `<nc:edit-config><nc:target><nc:running/></nc:target><config>${top('<mtu>1</mtu>')}</config></nc:edit-config>`,
      )
    ).one('ok'),
  );
  t.deepEqual(
    (await call(`<nc:get><filter>${top('')}</filter></nc:get>`)).one('data').children.map(({ name }) => name),
    ['top'],
  );
});

test('an operation attribute in no namespace is honoured', async (t) => {
  const client = await clientWith(t, '<net><id>1</id></net>');
  await client.ok(edit('<net operation="delete"><id>1</id></net>'));
  t.is(await client.config(), '');
});

test('an identity is one value under any prefix, and an unbound prefix is invalid', async (t) => {
  const client = await clientWith(t, '<net><id>1</id><kind xmlns:zz="urn:t">zz:vlan</kind></net>');
  const id = await client.transactionId();
  await client.ok(
    edit('<net xmlns:yy="urn:t"><id>1</id><kind>yy:vlan</kind></net>'),
    edit('<net><id>1</id><kind>vlan</kind></net>'),
  );
  t.is(await client.transactionId(), id);
  t.is(await client.outcome(edit('<net><id>1</id><kind>t:vlan</kind></net>')), 'invalid-value');
});

test('an identity reads back in another session with its prefix declared', async (t) => {
  const { connect } = startDevice(t);
  await (await connect()).ok(edit('<net><id>1</id><kind xmlns:zz="urn:t">zz:vlan</kind></net>'));
  const kind = (await (await connect()).rpc(getConfig('running'))).one('kind');
  const [prefix, name] = kind.text.split(':');
  t.deepEqual([kind.prefixes[prefix], name], ['urn:t', 'vlan']);
});

test('a content match selects whole entries, and a selection node only itself', async (t) => {
  const client = await clientWith(t, '<net><id>1</id><a>x</a><b>y</b></net><net><id>2</id><a>z</a></net>');
  t.is(
    await client.data(filtered(top('<net><a>x</a></net>'))),
    '<top><net><id>1</id><a>x</a><b>y</b></net></top>',
  );
  t.is(
    await client.data(filtered(top('<net><id/></net>'))),
    '<top><net><id>1</id></net><net><id>2</id></net></top>',
  );
});

test('an unknown element and an empty filter select nothing, and no namespace matches any', async (t) => {
  const client = await clientWith(t, '<mtu>1</mtu>');
  t.is(await client.data(filtered('<unknown xmlns="urn:unknown"/>')), '');
  t.is(await client.data(getConfig('running', '<filter/>')), '');
  t.is(await client.data(filtered('<top xmlns=""/>')), '<top><mtu>1</mtu></top>');
});

test('replace on a container removes all else in it', async (t) => {
  const client = await clientWith(t, '<mtu>1</mtu><net><id>1</id></net>');
  await client.ok(
    editConfig('running', '<top xmlns="urn:t" nc:operation="replace"><net><id>2</id></net></top>'),
  );
  t.is(await client.config(), '<top><net><id>2</id></net></top>');
});

test('a leaf is deleted by an empty element, once', async (t) => {
  const client = await clientWith(t, '<mtu>1</mtu>');
  t.is(await client.outcome(edit('<mtu nc:operation="delete"/>')), 'ok');
  t.is(await client.outcome(edit('<mtu nc:operation="delete"/>')), 'data-missing');
});

test('deleting one leaf-list entry leaves the others', async (t) => {
  const client = await clientWith(t, `<dns>a</dns><dns>b</dns><dns>it's "c"</dns>`);
  await client.ok(edit('<dns nc:operation="delete">a</dns>'));
  t.is(await client.config(), `<top><dns>b</dns><dns>it's "c"</dns></top>`);
});

test('a new case removes nested choices too, and two cases in one edit are refused', async (t) => {
  const client = await clientWith(t, '<p>1</p><r>1</r>');
  await client.ok(edit('<s>1</s>'));
  t.is(await client.config(), '<top><s>1</s></top>');
  t.is(await client.outcome(edit('<r>1</r><s>1</s>')), 'bad-element');
});

test('a leaf goes when its when turns false, and cannot be set then', async (t) => {
  const client = await clientWith(t, '<mode>vxlan</mode><vni>5</vni>');
  await client.ok(edit('<mode>vlan</mode>'));
  t.is(await client.config(), '<top><mode>vlan</mode></top>');
  t.is(await client.outcome(edit('<vni>5</vni>')), 'unknown-element');
});

test('keys come first, in key order', async (t) => {
  const client = await clientWith(t, '<link><d>3</d><m>2</m><z>1</z></link>');
  t.is(await client.config(), '<top><link><z>1</z><m>2</m><d>3</d></link></top>');
});

test('another session can neither commit nor discard a locked candidate', async (t) => {
  const { connect } = startDevice(t);
  const [a, b] = [await connect(), await connect()];
  await a.ok(lock('candidate'), editConfig('candidate', top('<mtu>1</mtu>')));
  t.is(await b.outcome('<commit/>'), 'in-use');
  t.is(await b.outcome('<discard-changes/>'), 'in-use');
  t.is(await a.config('candidate'), '<top><mtu>1</mtu></top>');
  t.is(await a.config(), '');
});
