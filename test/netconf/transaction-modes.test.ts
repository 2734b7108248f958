// One contract for all modes. The order of NSO's requests is inferred from its manual.
import test from 'ava';
import { TRANSACTION_MODES } from '../../src/device/commit/transaction-modes.js';
import { transactionModeOf } from '../../src/netconf/capabilities.js';
import { confirmedCommit, editConfig, eventually, getConfig, lock, unlock } from '../support/client.js';
import { deviceModel, startDevice } from '../support/device.js';

const TRANSACTIONS = 'http://tail-f.com/ns/netconf/transactions/1.0';
const WITH_ID = '<with-transaction-id xmlns="http://tail-f.com/ns/netconf/with-transaction-id"/>';
const step = (name, content = '') =>
  `<${name}-transaction xmlns="${TRANSACTIONS}">${content}</${name}-transaction>`;
const START = step('start', '<target><running/></target>');
const copy = (source, target) =>
  `<copy-config><target><${target}/></target><source>${source.startsWith('<') ? source : `<${source}/>`}</source></copy-config>`;
const nsoEdit = (target, config) =>
  editConfig(
    target,
    config,
    '<test-option>test-then-set</test-option><error-option>rollback-on-error</error-option>',
  );

const devices = (content) => `<devices xmlns="urn:vts-sim:yang:vts-devices">${content}</devices>`;
const add = (name, rest = '') => devices(`<device><name>${name}</name>${rest}</device>`);
const remove = (name) => devices(`<device nc:operation="delete"><name>${name}</name></device>`);
const having = (...names) =>
  `<devices>${names.map((name) => `<device><name>${name}</name></device>`).join('')}</devices>`;
const operator = { user: 'admin', source: 'control' };

const viaCandidate = {
  prepare: (config) => [
    nsoEdit('candidate', config),
    '<validate><source><candidate/></source></validate>',
    confirmedCommit(),
  ],
  commit: ['<commit/>'],
  abort: (client) => client.drop(),
};
const viaRunning = {
  begin: [lock('running')],
  prepare: (config) => [nsoEdit('running', config)],
  abort: (client, reverse) => client.ok(nsoEdit('running', reverse), unlock('running')),
  end: [unlock('running')],
};
const SEQUENCES = {
  'lock-reset-candidate': {
    ...viaCandidate,
    begin: ['<discard-changes/>', lock('running'), lock('candidate'), copy('running', 'candidate')],
    end: [unlock('candidate'), unlock('running')],
  },
  'lock-candidate': {
    ...viaCandidate,
    begin: ['<discard-changes/>', lock('candidate')],
    end: [unlock('candidate')],
  },
  'running-only': { ...viaRunning, commit: [] },
  startup: { ...viaRunning, commit: [copy('running', 'startup')] },
  'candidate-startup': {
    ...viaCandidate,
    begin: ['<discard-changes/>', lock('running'), lock('candidate'), copy('running', 'candidate')],
    commit: ['<commit/>', copy('running', 'startup')],
    end: [unlock('candidate'), unlock('running')],
  },
  'start-trans-running': {
    begin: [START],
    prepare: (config) => [nsoEdit('running', config), step('prepare')],
    commit: [step('commit')],
    abort: (client) => client.ok(step('abort')),
    end: [],
  },
};

const models = Object.fromEntries(
  Object.keys(TRANSACTION_MODES).map((transactionMode) => [
    transactionMode,
    deviceModel({ transactionMode }),
  ]),
);
const start = (t, mode, state?) => startDevice(t, { parts: models[mode], state });

for (const mode of Object.keys(TRANSACTION_MODES)) {
  const { begin, prepare, commit, abort, end } = SEQUENCES[mode];
  const whole = (config) => [...begin, ...prepare(config), ...commit, ...end];

  test(`${mode}: the hello leads NSO to this mode, and all that it announces works`, async (t) => {
    const client = await start(t, mode).connect();
    const capabilities = client.serverHello.values('capability');
    t.is(transactionModeOf(capabilities), mode);
    const features = /features=([^&]*)/
      .exec(capabilities.find((uri) => uri.includes('module=ietf-netconf&')))[1]
      .split(',');
    const probes = {
      candidate: getConfig('candidate'),
      'confirmed-commit': '<commit/>',
      startup: getConfig('startup'),
      'writable-running': editConfig('running', ''),
    };
    for (const [name, probe] of Object.entries(probes)) {
      const works = !(await client.rpc(probe)).one('rpc-error');
      t.deepEqual(
        [capabilities.some((uri) => uri.includes(`:capability:${name}:`)), features.includes(name)],
        [works, works],
        name,
      );
    }
    const hasTransactions = (await client.outcome(START)) === 'ok';
    t.is(
      capabilities.some((uri) => uri.includes('with-transaction-id')),
      hasTransactions,
    );
  });

  test(`${mode}: a commit moves the id once, keeps the controller in sync, and survives a restart`, async (t) => {
    const { connect, device, simulator, stop, state } = start(t, mode);
    const client = await connect();
    const before = await client.transactionId();
    await client.ok(...whole(add('a')), ...whole(add('a')));
    const id = await client.transactionId();
    t.not(id, before);
    t.is(device.running.head.number, 2);
    t.deepEqual(simulator.controllers.missedBy(simulator.controllers.all[0]).changes, []);
    await stop();
    const again = await start(t, mode, state).connect();
    t.deepEqual([await again.config(), await again.transactionId()], [having('a'), id]);
  });

  test(`${mode}: an abort leaves the configuration as it was, and the device free`, async (t) => {
    const { connect } = start(t, mode);
    const [client, next] = [await connect(), await connect()];
    await client.ok(...whole(add('a')), ...begin, ...prepare(add('b')));
    await abort(client, remove('b'));
    t.is(await next.config(), having('a'));
    await next.ok(...whole(add('c')));
  });

  test(`${mode}: an invalid change fails before the commit phase, and changes nothing`, async (t) => {
    const { connect } = start(t, mode);
    const [client, next] = [await connect(), await connect()];
    const id = await client.transactionId();
    await client.ok(...begin);
    const outcomes = [];
    for (const operation of prepare(add('a', '<authgroup>none</authgroup>'))) {
      outcomes.push(await client.outcome(operation));
    }
    t.is(outcomes.at(-1), 'data-missing');
    await client.drop();
    t.deepEqual([await next.config(), await next.transactionId()], ['', id]);
    await next.ok(...whole(add('a')));
  });

  test(`${mode}: between the phases nobody else can write, and afterwards an event shows in the id`, async (t) => {
    const { connect, simulator } = start(t, mode);
    const client = await connect();
    await client.ok(...begin, ...prepare(add('a')));
    await t.throwsAsync(simulator.injector.inject('site-created', new Map(), operator), {
      message: /by user admin \(NETCONF session 1/,
    });
    await client.ok(...commit, ...end);
    const id = await client.transactionId();
    await simulator.injector.inject('site-created', new Map(), operator);
    t.not(await client.transactionId(), id);
  });
}

test('a transaction is seen by its own session alone, and keeps what others commit meanwhile', async (t) => {
  const { connect } = start(t, 'start-trans-running');
  const [a, b] = [await connect(), await connect()];
  await a.ok(START, nsoEdit('running', add('a')));
  await b.ok(nsoEdit('running', add('b')));
  t.deepEqual([await a.config(), await b.config()], [having('a', 'b'), having('b')]);
  await a.ok(step('prepare'), lock('running'));
  await a.ok(unlock('running'));
  t.is(await b.outcome(lock('running')), 'lock-denied');
  const reply = await a.rpc(step('commit', WITH_ID));
  t.like(reply.children, [
    {
      name: 'transaction-id',
      namespace: 'http://tail-f.com/ns/netconf/with-transaction-id',
      text: await b.transactionId(),
    },
  ]);
  t.is(await b.config(), having('a', 'b'));
});

test('a transaction step out of order is bad-state, and another datastore is invalid-value', async (t) => {
  const client = await start(t, 'start-trans-running').connect();
  const assertBadState = async (...operations) => {
    for (const operation of operations) {
      t.is((await client.rpc(operation)).value('error-app-tag'), 'bad-state', operation);
    }
  };
  await assertBadState(step('prepare'), step('commit'), step('abort'));
  t.is(await client.outcome(step('start', '<target><candidate/></target>')), 'invalid-value');
  await client.ok(START);
  await assertBadState(START, step('commit'));
  for (const other of [getConfig('startup'), editConfig('candidate', '')]) {
    t.is(await client.outcome(other), 'invalid-value');
  }
  await client.ok(step('prepare'));
  await assertBadState(step('prepare'), editConfig('running', add('a')), copy('<config/>', 'running'));
});

test('a prepared transaction ends with its session', async (t) => {
  const { connect } = start(t, 'start-trans-running');
  const [a, b] = [await connect(), await connect()];
  await a.ok(START, nsoEdit('running', add('a')), step('prepare'));
  await a.drop();
  await eventually(async () => (await b.outcome(lock('running'))) === 'ok');
  t.is(await b.config(), '');
});

test('with-transaction-id puts the new id in the reply of each kind of change', async (t) => {
  const client = await start(t, 'lock-reset-candidate').connect();
  await client.ok(editConfig('candidate', add('a')));
  for (const operation of [
    `<commit>${WITH_ID}</commit>`,
    editConfig('running', add('b'), WITH_ID),
    copy('<config/>', 'running').replace('</copy', `${WITH_ID}</copy`),
  ]) {
    const before = await client.transactionId();
    const id = (await client.rpc(operation)).value('transaction-id');
    t.deepEqual([id === before, id], [false, await client.transactionId()]);
  }
});

test('in startup mode a restart loads startup, as a change with a new id', async (t) => {
  let lab = start(t, 'startup');
  const restart = async () => {
    await lab.stop();
    lab = start(t, 'startup', lab.state);
    return lab.connect();
  };
  let client = await lab.connect();
  await client.ok(
    nsoEdit('running', add('saved')),
    copy('running', 'startup'),
    nsoEdit('running', add('unsaved')),
  );
  const id = await client.transactionId();
  client = await restart();
  t.deepEqual([await client.config(), (await client.transactionId()) > id], [having('saved'), true]);

  await client.ok(copy(`<config>${add('inline')}</config>`, 'startup'));
  t.deepEqual([await client.config(), await client.config('startup')], [having('saved'), having('inline')]);
  await restart();
  client = await restart();
  t.is(await client.config(), having('inline'));

  await client.ok('<delete-config><target><startup/></target></delete-config>');
  t.is(await (await restart()).config(), '');
});

test('with a candidate and a startup, a restart keeps only what was copied to startup', async (t) => {
  const lab = start(t, 'candidate-startup');
  const client = await lab.connect();
  await client.ok(nsoEdit('candidate', add('saved')), copy('candidate', 'startup'), '<discard-changes/>');
  t.deepEqual([await client.config(), await client.config('startup')], ['', having('saved')]);
  await client.ok(copy('startup', 'candidate'), nsoEdit('candidate', add('unsaved')), '<commit/>');
  await client.ok(nsoEdit('candidate', add('unconfirmed')), confirmedCommit('<persist>p</persist>'));
  t.is(await client.config(), having('saved', 'unconfirmed', 'unsaved'));
  await lab.stop();
  const again = await start(t, 'candidate-startup', lab.state).connect();
  for (const name of ['running', 'candidate', 'startup']) t.is(await again.config(name), having('saved'));
});

test('startup takes only valid configurations, from whoever may write it', async (t) => {
  const { connect } = start(t, 'startup');
  const [a, b] = [await connect(), await connect()];
  t.is(
    await a.outcome(copy(`<config>${add('a', '<authgroup>none</authgroup>')}</config>`, 'startup')),
    'data-missing',
  );
  t.is(await a.outcome(editConfig('startup', '')), 'invalid-value');
  await a.ok(lock('startup'));
  t.is(await b.outcome(copy('running', 'startup')), 'in-use');
  await b.ok(nsoEdit('running', add('b')), copy('startup', 'running'));
  t.is(await b.config(), '');
});

test('a state keeps running through a change of mode', async (t) => {
  let state;
  const names = [];
  for (const mode of ['startup', 'running-only', 'startup', 'start-trans-running']) {
    const lab = start(t, mode, state);
    const client = await lab.connect();
    names.push(`d${names.length}`);
    await client.ok(nsoEdit('running', add(names.at(-1))));
    t.is(await client.config(), having(...names));
    await lab.stop();
    ({ state } = lab);
  }
});
