import test from 'ava';
import { editConfig, lock, unlock } from '../support/client.js';
import { deviceSchema, startDevice, top } from '../support/device.js';
import { fileWith } from '../support/files.js';
import { moduleText } from '../support/schemas.js';

const schema = deviceSchema(
  fileWith(
    'm.yang',
    moduleText('leaf a { type int8; } leaf b { type int8; } leaf r { type leafref { path /a; } }'),
  ),
);
const leaves = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<${name} xmlns="urn:m">${value}</${name}>`)
    .join('');
const option = (name, value) => `<${name}>${value}</${name}>`;
const copy = (source, target) =>
  `<copy-config><target><${target}/></target><source>${source}</source></copy-config>`;
const validate = (source) => `<validate><source>${source}</source></validate>`;

for (const errorOption of ['stop-on-error', 'rollback-on-error']) {
  test(`${errorOption} leaves nothing of an edit with an error`, async (t) => {
    const client = await startDevice(t, { schema }).connect();
    for (const target of ['running', 'candidate']) {
      t.is(
        await client.outcome(
          editConfig(target, leaves({ a: 1, b: 'x' }), option('error-option', errorOption)),
        ),
        'invalid-value',
      );
      t.is(await client.config(target), '');
    }
  });
}

test('continue-on-error applies the rest and reports each error, but never makes running invalid', async (t) => {
  const client = await startDevice(t, { schema }).connect();
  const tags = async (config) =>
    (await client.rpc(editConfig('running', config, option('error-option', 'continue-on-error')))).values(
      'error-tag',
    );
  t.deepEqual(await tags(leaves({ a: 'x', r: 1 })), ['invalid-value', 'data-missing']);
  t.is(await client.config(), '');
  t.deepEqual(
    await tags(`${leaves({ b: 'x' })}<r xmlns="urn:m" nc:operation="delete"/>${leaves({ a: 1 })}`),
    ['invalid-value', 'data-missing'],
  );
  t.is(await client.config(), '<a>1</a>');
});

test('test-only checks everything and sets nothing', async (t) => {
  const client = await startDevice(t, { schema }).connect();
  for (const target of ['running', 'candidate']) {
    t.is(
      await client.outcome(editConfig(target, leaves({ a: 1 }), option('test-option', 'test-only'))),
      'ok',
    );
    t.is(
      await client.outcome(editConfig(target, leaves({ r: 1 }), option('test-option', 'test-only'))),
      'data-missing',
    );
    t.is(await client.config(target), '');
  }
});

test('running is validated at once, even with set, and the candidate at validate and commit', async (t) => {
  const client = await startDevice(t, { schema }).connect();
  t.is(
    await client.outcome(editConfig('running', leaves({ r: 1 }), option('test-option', 'set'))),
    'data-missing',
  );
  await client.ok(editConfig('candidate', leaves({ r: 1 })));
  t.is(await client.outcome(validate('<candidate/>')), 'data-missing');
  t.is((await client.rpc('<commit/>')).value('error-app-tag'), 'instance-required');
  await client.ok(
    editConfig('candidate', leaves({ a: 1 })),
    validate('<candidate/>'),
    '<commit/>',
    validate('<running/>'),
  );
  t.is(await client.config(), '<a>1</a><r>1</r>');
});

test('a candidate that was valid is checked again if running changes under it', async (t) => {
  const client = await startDevice(t, { schema }).connect();
  await client.ok(
    editConfig('running', leaves({ a: 1 })),
    editConfig('candidate', leaves({ r: 1 })),
    validate('<candidate/>'),
  );
  await client.ok(editConfig('running', leaves({ a: 2 })));
  t.is(await client.outcome('<commit/>'), 'data-missing');
});

test('validate takes a whole configuration, which owes nothing to running', async (t) => {
  const client = await startDevice(t, { schema }).connect();
  await client.ok(editConfig('running', leaves({ a: 1 })));
  t.is(await client.outcome(validate(`<config>${leaves({ r: 1 })}</config>`)), 'data-missing');
  t.is(await client.outcome(validate(`<config>${leaves({ a: 2, r: 2 })}</config>`)), 'ok');
  t.is(await client.config(), '<a>1</a>');
});

test('copy-config replaces its target', async (t) => {
  const client = await startDevice(t, { schema }).connect();
  await client.ok(
    editConfig('running', leaves({ a: 1 })),
    copy(`<config>${leaves({ b: 2 })}</config>`, 'candidate'),
  );
  t.deepEqual([await client.config(), await client.config('candidate')], ['<a>1</a>', '<b>2</b>']);
  await client.ok(
    copy('<candidate/>', 'running'),
    editConfig('candidate', leaves({ a: 3 })),
    copy('<running/>', 'candidate'),
  );
  t.deepEqual([await client.config(), await client.config('candidate')], ['<b>2</b>', '<b>2</b>']);
  t.is(await client.outcome(copy(`<config>${leaves({ r: 1 })}</config>`, 'running')), 'data-missing');
  t.is(await client.outcome(copy('<running/>', 'running')), 'invalid-value');
  await client.ok(copy('<config/>', 'running'));
  t.is(await client.config(), '');
});

test('a device with mandatory top-level nodes starts empty, and its first change must bring them', async (t) => {
  const strict = deviceSchema(
    fileWith('m.yang', moduleText('leaf a { type int8; mandatory true; } leaf b { type int8; }')),
  );
  const { connect, device } = startDevice(t, { schema: strict });
  const client = await connect();
  t.is(await client.outcome(editConfig('running', leaves({ b: 1 }))), 'missing-element');
  t.is(await client.outcome(validate('<config/>')), 'missing-element');
  await client.ok(
    editConfig('candidate', leaves({ a: 1 })),
    '<commit><confirmed/></commit>',
    '<cancel-commit/>',
  );
  await client.ok(editConfig('running', leaves({ a: 1 })));
  t.is(await client.outcome(copy('<config/>', 'running')), 'missing-element');
  await device.queue.run(device.reset({ user: 'admin', source: 'control' }));
  t.is(await client.config(), '');
});

test('the transaction id moves on each real change of running and on nothing else', async (t) => {
  const client = await startDevice(t).connect();
  const content = '<mtu>1</mtu><dns>b</dns><dns>a</dns><net><id>1</id></net>';
  await client.ok(editConfig('running', top(content)));
  const ids = [await client.transactionId()];
  t.regex(ids[0], /^\d+-\d{6}-\d{6}$/);

  await client.ok(
    lock('running'),
    unlock('running'),
    '<commit/>',
    editConfig('running', top('<mtu>01</mtu>')),
  );
  await client.ok(
    copy(`<config>${top(content)}</config>`, 'running'),
    editConfig('candidate', top('<mtu>2</mtu>')),
  );
  await client.ok(editConfig('candidate', top('<mtu>1</mtu>')), '<commit><confirmed/></commit>', '<commit/>');
  await client.rpc(editConfig('running', top('<mtu>x</mtu>')));
  t.is(await client.transactionId(), ids[0]);

  for (const change of [
    '<mtu>2</mtu>',
    '<mtu>1</mtu>',
    '<flag>false</flag>',
    '<dns xmlns:y="urn:ietf:params:xml:ns:yang:1" y:insert="first">a</dns>',
  ]) {
    await client.ok(editConfig('running', top(change)));
    ids.push(await client.transactionId());
  }
  t.deepEqual([...new Set(ids)].sort(), ids);
});
