import { basename } from 'node:path';
import test from 'ava';
import { builtInRunner, nsoRunner } from '../../src/drill/runners/automatic.js';
import { manualRunner } from '../../src/drill/runners/manual.js';
import { shippedDrills } from '../../src/drill/shipped.js';
import { drillOf, ending, play, shipped } from '../support/drills.js';
import { folderWith } from '../support/files.js';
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
    const runner = await manualRunner(terminal, undefined, t.fail)(drillLab, controller);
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

// The user's NSO has a NED of its own, so it cannot play `partial-ned`.
for (const name of shippedDrills()
  .map((file) => basename(file, '.yaml'))
  .filter((each) => each !== 'partial-ned')) {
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
