import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { setLimit } from '../../src/common/limits.js';
import { CommitAttempts } from '../../src/simulator/sync/commit-attempts.js';
import { editConfig, getConfig, lock, unlock } from '../support/client.js';
import { afterCrash, deviceModel, startDevice } from '../support/device.js';
import { fileWith } from '../support/files.js';
import { withLimits } from '../support/limits.js';
import { moduleText, plain, xmlOf } from '../support/schemas.js';

const parts = deviceModel({
  yang: [
    fileWith(
      'm.yang',
      moduleText(
        'container a { leaf x { type int8; } leaf y { type int8; } list l { key k; leaf k { type int8; } leaf v { type int8; } } } container b { leaf z { type int8; } }',
      ),
    ),
  ],
});
const a = (content = '') => `<a xmlns="urn:m">${content}</a>`;
const write = (config) => editConfig('running', config);
const PAUSE = 1200;

/** A device, an NSO with a new session for each action, and another writer. */
async function setUp(t, options = {}) {
  const started = startDevice(t, { parts, ...options });
  const other = await started.connect('1.1', '192.0.2.2');
  const session = async (work) => {
    const client = await started.connect('1.1', '192.0.2.1');
    await work(client);
    await client.ok('<close-session/>');
  };
  const { controllers } = started.simulator;
  const controller = () => controllers.all.find(({ address }) => address === '192.0.2.1');
  return {
    ...started,
    session,
    controller,
    drift: (config = a('<y>9</y>')) => other.ok(write(config)),
    syncFrom: (filter = '') =>
      session(async (nso) => (await nso.rpc(getConfig('running', filter)), nso.transactionId())),
    compareConfig: () => session((nso) => nso.config()),
    commit: (config?) =>
      session(async (nso) => {
        await nso.ok(lock('running'));
        await nso.transactionId();
        if (config) await nso.ok(write(config)).then(() => nso.transactionId());
        await nso.ok(unlock('running'));
      }),
    verdict: () => {
      const { isInSync, drift, knowledge } = controller();
      const behind = `behind ${controllers.missedBy(controller()).count}`;
      return [isInSync ? 'in sync' : behind, drift.length > 0 && 'differs', knowledge.doubt]
        .filter(Boolean)
        .join(', ');
    },
    copy: () => plain(xmlOf(parts.schema, controller().copy)),
  };
}

test("a controller stays in sync through its own commits, and falls behind by another's", async (t) => {
  const { syncFrom, commit, drift, verdict, copy } = await setUp(t);
  await syncFrom();
  await commit(a('<x>1</x>'));
  t.is(verdict(), 'in sync');
  await drift();
  await commit(a('<x>2</x>'));
  t.deepEqual([verdict(), copy()], ['behind 1, differs', '<a><x>2</x></a>']);
});

test('a change that is made and undone leaves behind a controller that reads ids, and no other', async (t) => {
  const { syncFrom, compareConfig, drift, verdict } = await setUp(t);
  const changeAndUndo = () => drift().then(() => drift(a('<y nc:operation="delete"/>')));
  await compareConfig();
  await changeAndUndo();
  t.is(verdict(), 'in sync');
  await syncFrom();
  await changeAndUndo();
  t.is(verdict(), 'behind 2');
});

test('a read without the id is a sync only for a client that never reads ids', async (t) => {
  const { syncFrom, compareConfig, drift, verdict } = await setUp(t);
  await compareConfig();
  await drift();
  t.is(verdict(), 'behind 1, differs');
  await compareConfig();
  t.is(verdict(), 'in sync');
  await syncFrom();
  await drift(a('<x>3</x>'));
  await compareConfig();
  t.is(verdict(), 'behind 1, differs, read-without-id');
  await syncFrom();
  t.is(verdict(), 'in sync');
});

test.serial('time in which the simulator was busy is no pause of the client', async (t) => {
  const { syncFrom, session, drift, verdict } = await setUp(t);
  await syncFrom();
  await drift();
  await session(async (nso) => {
    await nso.config();
    await sleep(10);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE);
    await sleep(1);
    await nso.transactionId();
  });
  t.is(verdict(), 'in sync');
});

test.serial(
  'a pause between the two reads makes them two actions, until a commit shows otherwise',
  async (t) => {
    const { syncFrom, session, commit, drift, verdict } = await setUp(t);
    await syncFrom();
    await drift();
    await session((nso) =>
      nso
        .config()
        .then(() => sleep(PAUSE))
        .then(() => nso.transactionId()),
    );
    t.is(verdict(), 'behind 1, differs, read-then-pause');
    await commit(a('<x>1</x>'));
    t.is(verdict(), 'in sync');
  },
);

test('a controller that locks, reads the id and gives up was out of sync', async (t) => {
  const { syncFrom, session, commit, drift, verdict, simulator } = await setUp(t);
  await syncFrom();
  await drift();
  await session((nso) => nso.transactionId().then(() => nso.config()));
  t.is(verdict(), 'in sync, read-among-others');
  await commit();
  t.deepEqual([verdict(), simulator.controllers.syncs.length], ['behind 1, differs, gave-up', 1]);
});

test('giving up says nothing of a device while the same commit has another one locked', async (t) => {
  const attempts = new CommitAttempts();
  const [first, second] = [await setUp(t, { attempts }), await setUp(t, { attempts })];
  await first.syncFrom();
  await second.session((nso) => nso.ok(lock('running')).then(() => first.commit()));
  t.is(first.verdict(), 'in sync');
  await first.commit();
  t.is(first.verdict(), 'behind 0, gave-up');
});

test('a NED with some modules syncs, and is compared only there', async (t) => {
  const { syncFrom, drift, verdict } = await setUp(t);
  await drift('<b xmlns="urn:m"><z>1</z></b>');
  await syncFrom(`<filter>${a()}<unknown xmlns="urn:u"/></filter>`);
  t.is(verdict(), 'in sync');
  await drift('<b xmlns="urn:m"><z>2</z></b>');
  t.is(verdict(), 'behind 1');
  await drift();
  t.is(verdict(), 'behind 2, differs');
});

test('a read of parts updates those parts of the copy, deletions too', async (t) => {
  const { syncFrom, session, drift, verdict, copy } = await setUp(t);
  await drift(a('<l><k>1</k></l>'));
  await syncFrom();
  await drift(a('<x>1</x><y>2</y><l nc:operation="delete"><k>1</k></l><l><k>2</k><v>5</v></l>'));
  await session((nso) =>
    nso.rpc(getConfig('running', `<filter>${a('<x/><l><k>1</k></l><l><k>2</k><v/></l>')}</filter>`)),
  );
  t.deepEqual(
    [verdict(), copy()],
    ['behind 1, differs, read-parts', '<a><x>1</x><l><k>2</k><v>5</v></l></a>'],
  );
});

for (const isLocked of [false, true]) {
  const when = isLocked ? 'within a commit' : 'alone';
  test.serial(`a read of parts ${when} succeeds though its filter is too costly on the copy`, async (t) => {
    const { syncFrom, session, drift, copy } = await setUp(t);
    const entries = Array.from({ length: 100 }, (_, k) => `<l><k>${k}</k></l>`).join('');
    await drift(a(entries));
    await syncFrom();
    await drift('<a xmlns="urn:m" nc:operation="replace"><x>1</x><y>2</y></a>');
    withLimits(t, { 'xpath-steps': '1000', 'xpath-node-steps': '0' });
    const filter = '<filter type="xpath" select="/a/x | /a/l[count(../l) = 0]"/>';
    await session(async (nso) => {
      if (isLocked) await nso.ok(lock('running'));
      t.regex((await nso.rpc(getConfig('running', filter))).xml, /<x>1<\/x>/);
      if (isLocked) await nso.ok(write('<b xmlns="urn:m"><z>3</z></b>'));
    });
    t.regex(copy(), /^<a><x>1<\/x><l>/);
  });
}

test('sync-to brings a controller back, and a commit that reads no id does not', async (t) => {
  const { syncFrom, session, drift, verdict, simulator } = await setUp(t);
  await syncFrom();
  await session((nso) => nso.ok(write(a('<x>1</x>'))));
  t.is(verdict(), 'behind 1, unchecked');
  await drift();
  await session(async (nso) => {
    await nso.config();
    await nso.ok(lock('running'), write(a('<y nc:operation="delete"/>')));
    await nso.transactionId();
  });
  t.deepEqual([verdict(), simulator.controllers.syncs.at(-1).kind], ['in sync', 'sync-to']);
});

const B = '<b xmlns="urn:m"/>';
const read = (nso, nodes) => nso.rpc(getConfig('running', `<filter>${nodes}</filter>`));

test.serial(
  'what a commit reads after its id check is no sync, even if that is a whole top-level node',
  async (t) => {
    for (const config of [undefined, '<b xmlns="urn:m"><z>1</z></b>']) {
      const { syncFrom, session, drift, verdict, controller, simulator } = await setUp(t);
      await syncFrom();
      await session(async (nso) => {
        await nso.ok(lock('running'));
        await nso.transactionId();
        await read(nso, B);
        if (config) await nso.ok(write(config)).then(() => nso.transactionId());
      });
      t.deepEqual(
        [verdict(), controller().knowledge.scope, simulator.controllers.syncs.length],
        ['in sync', null, 1],
      );
      await drift();
      t.is(verdict(), 'behind 1, differs');
    }
  },
);

test.serial('a sync-from under a lock counts, with the id read last or first', async (t) => {
  const { syncFrom, session, drift, verdict } = await setUp(t);
  await syncFrom();
  await drift();
  await session((nso) =>
    nso
      .ok(lock('running'))
      .then(() => nso.config())
      .then(() => nso.transactionId()),
  );
  t.regex(verdict(), /^in sync$/);
  await drift(a('<x>1</x>'));
  await session((nso) =>
    nso
      .ok(lock('running'))
      .then(() => nso.transactionId())
      .then(() => nso.config()),
  );
  t.is(verdict(), 'in sync, read-among-others');
});

test.serial(
  'a commit that reads data in place of the id leaves the state unknown until the next sync',
  async (t) => {
    for (const [nodes, config, expected] of [
      [a('<y/>'), a('<y>1</y>'), 'behind 1, unchecked'],
      [a(), a('<x>1</x>'), 'behind 1, unchecked'],
      [a('<y/>'), undefined, 'behind 1, differs, read-under-lock'],
    ]) {
      const { syncFrom, session, compareConfig, drift, verdict, controller } = await setUp(t);
      await syncFrom();
      await drift();
      t.false(controller().mayBeUnknown);
      await session(async (nso) => {
        await nso.ok(lock('running'));
        await read(nso, nodes);
        if (config) await nso.ok(write(config));
      });
      t.is(verdict(), expected);
      await compareConfig();
      t.true(controller().mayBeUnknown);
      await syncFrom();
      await drift(a('<y>2</y>'));
      t.false(controller().mayBeUnknown);
    }
  },
);

test.serial('verdicts, copies and syncs survive a crash, however short the history', async (t) => {
  setLimit('history', '3');
  t.teardown(() => setLimit('history', '10000'));
  const first = await setUp(t);
  await first.syncFrom();
  await first.commit(a('<x>1</x>'));
  for (let round = 0; round < 130; round++) {
    await first.drift(a(`<y>${round % 2}</y>`));
    if (round % 40 === 0) await first.commit(a(`<l><k>${round}</k></l>`));
    if (round !== 50 && round !== 129) continue;
    const second = await setUp(t, { state: afterCrash(first.state) });
    t.deepEqual([second.verdict(), second.copy()], [first.verdict(), first.copy()]);
    t.deepEqual(second.simulator.controllers.syncs, first.simulator.controllers.syncs);
  }
  t.regex(first.copy(), /^<a><x>1<\/x>(<l>.*?<\/l>){4}<\/a>$/);
  t.true(first.database.all('SELECT min(base_number) AS n FROM simulator')[0].n > 100, 'old changes can go');
});

test('a restart names the faults and random changes that it has ended, once', async (t) => {
  const { simulator, state } = await setUp(t);
  const by = { user: 'admin', source: 'control' };
  simulator.faults.add('hang', new Map([['rpc', 'commit']]), by, ['commit']);
  simulator.faults.add('refuse-connections', new Map([['count', '1']]), by, []);
  simulator.faults.trigger('refuse-connections');
  await simulator.injector.inject(
    'random',
    new Map([
      ['rate', '0.01'],
      ['seed', '1'],
    ]),
    by,
  );
  const second = startDevice(t, { parts, state: afterCrash(state) });
  t.deepEqual(second.simulator.lostInjections, [
    'fault hang rpc=commit',
    'random changes, 0.01 a second; seed=1',
  ]);
  t.deepEqual(startDevice(t, { parts, state: afterCrash(second.state) }).simulator.lostInjections, []);
});
