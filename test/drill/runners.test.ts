import { basename } from 'node:path';
import test from 'ava';
import { builtInRunner, nsoRunner } from '../../src/drill/runners/automatic.js';
import { manualRunner } from '../../src/drill/runners/manual.js';
import { shippedDrills } from '../../src/drill/shipped.js';
import { ending, play, shipped } from '../support/drills.js';
import { folderWith } from '../support/files.js';
import { mockNso } from '../support/mock-nso.js';

/** A person whose NSO is the stand-in. `mistake` gives what they type in place of each action, if anything. */
function scripted(t, mistake = (action) => action, told = []) {
  return async (drillLab) => {
    const nso = builtInRunner(drillLab, folderWith(), t.fail);
    let due;
    const ask = async () => {
      const typed = mistake(due);
      if (typed) await nso.run(typed);
      return '';
    };
    const runner = await manualRunner(
      { tell: (lines) => told.push(...lines), ask },
      undefined,
      t.fail,
    )(drillLab);
    return { run: (action, isExplained) => runner.run((due = action), isExplained) };
  };
}

for (const name of shippedDrills().map((file) => basename(file, '.yaml'))) {
  test.serial(`${name} passes over RESTCONF, and with a person who does it right`, async (t) => {
    const { url, manage } = await mockNso(t);
    const throughMock = (drillLab) => {
      manage(drillLab.endpoint);
      return nsoRunner({ url, user: 'admin', password: 'admin' }, undefined, t.fail)(drillLab);
    };
    t.is(ending(await play(t, shipped(name), throughMock)), 'passed');
    t.is(ending(await play(t, shipped(name), scripted(t))), 'passed');
  });
}

/** Errs at the `nth` action of that name. */
function swapping(name, other, nth = 1) {
  let seen = 0;
  return (action) => (action.name === name && ++seen >= nth ? other && { name: other } : action);
}

const MISTAKES = [
  ['gui-edit', swapping('sync-to', 'sync-from'), /^controller sync-to: expected a sync-to, got only hello, /],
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
