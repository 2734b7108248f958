import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { fileWith, folderWith } from '../support/files.js';
import { api } from '../support/http.js';
import { CLI, cli, lab } from '../support/lab.js';
import { mockNso } from '../support/mock-nso.js';
import { parseXml } from '../support/xml.js';

const failing = () =>
  fileWith('wrong.yaml', 'title: R&D\nsteps:\n  - controller: check-sync\n    expect: {result: out-of-sync}');

test.serial(
  'a failed drill shows expected against got, is in the JUnit report, and gives status 1',
  async (t) => {
    const junit = join(folderWith(), 'new/report.xml');
    const { status, stdout } = await cli(['drill', 'run', failing(), 'onboarding', '--junit', junit]);
    t.is(status, 1);
    t.regex(stdout, /FAIL {2}controller check-sync \(line 3\)\n +expected: out-of-sync\n +got: +in-sync\n/);
    t.regex(stdout, /\n2 drills: 1 passed, 1 failed \(wrong\)\n$/);
    const report = parseXml(readFileSync(junit, 'utf8'));
    t.like(report.attributes, { tests: '2', failures: '1' });
    t.regex(
      report.value('failure'),
      /wrong\.yaml:3: controller check-sync: expected out-of-sync, got in-sync/,
    );
  },
);

test.serial('a running lab is reset, keeps its past, and skips what it cannot play', async (t) => {
  const { state } = await lab(t, { empty: true });
  const { status, stdout } = await cli([
    'drill',
    'run',
    'gui-lock',
    'silent-drift',
    '--state',
    state,
    '--json',
  ]);
  const outcomes = JSON.parse(stdout).drills.map(({ verdict, reason }) => [verdict, reason]);
  t.deepEqual(
    [status, outcomes],
    [
      0,
      [
        ['passed', undefined],
        ['skipped', 'it needs a lab with --auto-config'],
      ],
    ],
  );
  t.is((await cli(['drill', 'run', 'silent-drift', '--state', state])).status, 2);
  const { changes } = JSON.parse((await cli(['history', '--state', state, '--json'])).stdout);
  t.deepEqual(
    changes.map(({ action }) => action),
    ['confirmed commit', 'reset', 'start'],
  );
});

test.serial('a variable alone does not make a drill reset a running lab', async (t) => {
  const { state } = await lab(t, { empty: true });
  t.is((await cli(['drill', 'run', 'onboarding'], { env: { VTS_SIM_STATE: state } })).status, 0);
  t.is(JSON.parse((await cli(['history', '--state', state, '--json'])).stdout).total, 1);
});

test.serial('--nso sends the actions to that NSO', async (t) => {
  const { state, port } = await lab(t);
  const { url, manage, requests } = await mockNso(t);
  manage([
    {
      name: 'vtc-1',
      endpoint: { host: '127.0.0.1', port, user: 'admin', password: 'admin', timeout: 120_000 },
    },
  ]);
  t.is((await cli(['drill', 'run', 'gui-edit', '--nso', url, '--state', state])).status, 0);
  t.deepEqual(
    requests.map((each) => each.url.replace(/.*vtc-1\//, '')),
    ['ssh/fetch-host-keys', 'sync-from', 'compare-config', 'sync-to', 'check-sync'],
  );
});

test.serial('--manual shows the commands on request, and stops when the input ends', async (t) => {
  const { status, stdout } = await cli(['drill', 'run', 'onboarding', '--manual', '--port', '0'], {
    input: '?\n',
  });
  t.is(status, 2);
  t.regex(stdout, /request devices device vtc-1 ssh fetch-host-keys\n.*\n {2}ERROR .*the input has ended/);
});

test.serial(
  'Ctrl-C ends a step that hangs, and leaves no fault or random change on a running lab',
  async (t) => {
    const { state, status } = await api(t);
    const steps = '[{event: random, with: {rate: 0.001}}, {fault: hang}, {controller: check-sync}]';
    const child = spawn(
      process.execPath,
      [CLI, 'drill', 'run', fileWith('d.yaml', `{title: t, steps: ${steps}}`), '--state', state],
      { stdio: 'ignore' },
    );
    t.teardown(() => child.kill('SIGKILL'));
    while (!(await status()).faults[0]?.waiting && child.exitCode === null) await sleep(50);
    child.kill('SIGINT');
    t.deepEqual(await once(child, 'exit'), [2, null]);
    const { faults, conditions } = await status();
    t.deepEqual([faults, conditions], [[], []]);
  },
);

test('a wrong name gets a suggestion, and no drill is played if any file is bad', async (t) => {
  t.like(await cli(['drill', 'run', 'onboarding', 'gui-lok']), {
    status: 2,
    stdout: '',
    stderr: 'vts-sim: "gui-lok" is neither a file nor a drill; did you mean "gui-lock"?\n',
  });
});
