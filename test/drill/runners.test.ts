import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { ConsoleDrills } from '../../src/drill/control/console-drills.js';
import { runDrill } from '../../src/drill/run.js';
import { builtInRunner, nsoRunner } from '../../src/drill/runners/automatic.js';
import { manualRunner } from '../../src/drill/runners/manual.js';
import { atTerminal } from '../../src/drill/runners/terminal.js';
import { shippedDrills } from '../../src/drill/shipped.js';
import { fetchHostKeys } from '../../src/ssh/client.js';
import { strictLog } from '../support/device.js';
import { drillOf, ending, play, shipped } from '../support/drills.js';
import { folderWith } from '../support/files.js';
import { api } from '../support/http.js';
import { connect } from '../support/lab.js';
import { mockNso } from '../support/mock-nso.js';

/** A person whose NSO is the stand-in. `mistake` gives what they type in place of each action, if anything. */
function scripted(t, mistake = (action) => action, told = []) {
  return async (drillLab, controller) => {
    const nso = await builtInRunner(drillLab, controller, folderWith(), t.fail);
    let due;
    const ask = async () => {
      const typed = mistake(due.action);
      if (typed) await nso.run(typed, due.devices);
      return '';
    };
    const terminal = { tell: (lines) => told.push(...lines), ask };
    const runner = await manualRunner(atTerminal(terminal), undefined, t.fail)(drillLab, controller);
    if (runner.skipReason) return runner;
    return {
      run(action, devices, isExplained) {
        due = { action, devices };
        return runner.run(action, devices, isExplained);
      },
    };
  };
}

async function throughMock(t, nsoDevice?) {
  const { url, manage } = await mockNso(t);
  return (drillLab, controller) => {
    manage(drillLab.devices);
    return nsoRunner({ url, user: 'admin', password: 'admin' }, nsoDevice, t.fail)(drillLab, controller);
  };
}

// The user's NSO has a NED and a login of its own, so it cannot play the drills that need others.
for (const name of shippedDrills()
  .map((file) => basename(file, '.yaml'))
  .filter((each) => !['partial-ned', 'hidden-transaction-id'].includes(each))) {
  test.serial(`${name} passes over RESTCONF, and with a person who does it right`, async (t) => {
    t.is(ending(await play(t, shipped(name), await throughMock(t))), 'passed');
    t.is(ending(await play(t, shipped(name), scripted(t))), 'passed');
  });
}

test.serial("a drill that the user's NSO cannot play is skipped, with the reason", async (t) => {
  const ownLogin = drillOf('title: t\nstart: {controllers: {user: a}}\nsteps: {controller: connect}');
  t.regex(
    ending(await play(t, shipped('partial-ned'), await throughMock(t))),
    /^skipped: .* NED with only vts-devices/,
  );
  t.regex(ending(await play(t, ownLogin, scripted(t))), /^skipped: the controller must log in as a,/);
  t.regex(
    ending(await play(t, shipped('network-commit-blocked'), await throughMock(t, 'x'))),
    /^skipped: it has 3 devices, and --nso-device names only one$/,
  );
});

test.serial('a sync-to with nothing to send needs no lock', async (t) => {
  const drill = drillOf('title: t\nsteps: {controller: sync-to}');
  t.is(ending(await play(t, drill, scripted(t, swapping('sync-to', 'sync-from')))), 'passed');
});

/** Errs at the `nth` action of that name. */
function swapping(name, other, nth = 1) {
  let seen = 0;
  return (action) => (action.name === name && ++seen >= nth ? other && { name: other } : action);
}

const MISTAKES = [
  ['gui-edit', swapping('sync-to', 'sync-from'), /^controller sync-to: expected .* at /],
  [
    'day-0-site',
    swapping('sync-from', 'sync-to', 2),
    /^controller sync-from: expected a sync-from, got a write to running$/,
  ],
  [
    'day-0-site',
    swapping('sync-from', 'compare-config', 2),
    /expected a sync-from, got only hello, get-config/,
  ],
  ['day-0-site', swapping('commit', 'check-sync'), /expected a commit, got only hello, get/],
  [
    'change-undone',
    swapping('check-sync', 'sync-from'),
    /expected a check-sync, got a read of all of running$/,
  ],
  [
    'change-undone',
    swapping('check-sync', undefined),
    /expected a check-sync, got nothing reached the simulator$/,
  ],
  [
    'drift-before-commit',
    (action) => ({ ...action, flags: ['no-out-of-sync-check'] }),
    /expected aborted, got committed$/,
  ],
];

for (const [name, mistake, failure] of MISTAKES) {
  test.serial(`a person's mistake shows on the wire: ${failure.source}`, async (t) => {
    t.regex(ending(await play(t, shipped(name), scripted(t, mistake))), failure);
  });
}

test.serial('a person who is told the situation is not told the answer', async (t) => {
  const told = [];
  await play(t, shipped('gui-edit'), scripted(t, undefined, told));
  t.deepEqual(
    told.filter((line) => line.startsWith(' ')),
    ['ssh fetch-host-keys', 'sync-from', 'check-sync'].map(
      (words) => `  request devices device vtc-1 ${words}`,
    ),
  );
});

test('the control API leads a person through a drill, and grades each step', async (t) => {
  const { get, post, raw, port, status } = await api(t);
  const nextTurn = async () => {
    for (;;) {
      const { run } = await get('drill-run');
      if (run.task || run.verdict) return run;
      await sleep(20);
    }
  };
  const done = async ({ task }) => post('drill-run/done', { task: task.number }).then(nextTurn);
  const { drills } = await get('drills');
  t.regex(drills.find(({ name }) => name === 'silent-drift').skipReason, /with --auto-config/);
  t.is((await post('drills/silent-drift')).code, 409);
  t.is((await post('drills/..%2Flab')).code, 400);
  t.is((await post('drill-run/done', { task: 1 })).code, 409);

  await post('events/site-created');
  await post('drills/gui-edit', { nsoDevice: 'my-vts' });
  t.regex((await post('drills/gui-lock')).error.message, /gui-edit is under way/);
  const first = await nextTurn();
  t.like(first, {
    stepCount: 6,
    changeBefore: 2,
    task: { commands: ['request devices device my-vts ssh fetch-host-keys'] },
  });
  const again = await done(first);
  t.true(again.task.isRetry);
  t.is((await post('drill-run/done', { task: first.task.number })).code, 409);

  await fetchHostKeys({ host: '127.0.0.1', port, timeout: 20_000, user: 'admin', password: 'admin' });
  const second = await done(again);
  const nso = await connect(t, port);
  await nso.config();
  await nso.transactionId();
  const fourth = await done(second);
  t.like(fourth, { said: ['See what differs.'], task: { hidesCommands: true } });
  await nso.transactionId();
  const { verdict, steps } = await done(fourth);
  t.is(verdict, 'failed');
  t.deepEqual(
    steps.map(({ isTrainees, mismatches }) => [isTrainees, mismatches]),
    [
      [true, []],
      [true, []],
      [false, []],
      [true, [{ expected: 'a compare-config', got: 'only get' }]],
    ],
  );

  await post('drills/gui-lock');
  await nextTurn();
  t.is((await post('drill-run/done', { task: first.task.number })).code, 409, 'a task of the drill before');
  await post('faults/hang');
  t.is((await raw('DELETE', '/control/v1/drill-run')).run, null);
  t.deepEqual((await status()).faults, []);
});

test('a drill that is stopped while it starts runs no step', async (t) => {
  const interruption = new AbortController();
  const calls = [];
  const { reason } = await runDrill(shipped('gui-edit'), {
    provideLab: async () => ({ devices: [], release: async () => calls.push('release') }),
    createRunner: async () => {
      interruption.abort();
      return { run: async ({ name }) => [calls.push(name)] };
    },
    onSay: () => undefined,
    signal: interruption.signal,
  });
  t.deepEqual([reason, calls], ['interrupted', ['release']]);
});

test('a lab that is stopping starts no drill', async (t) => {
  const { state, status } = await api(t);
  const device = await status();
  const drills = new ConsoleDrills({ state, user: 'admin', password: 'admin' }, strictLog(t));
  await drills.stop();
  t.teardown(() => drills.stop());
  t.throws(() => drills.start('gui-edit', device, undefined), { message: 'the lab is stopping' });
});
