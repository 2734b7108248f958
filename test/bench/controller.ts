import assert from 'node:assert/strict';
import { fileWith, folderWith } from '../support/files.js';
import { CLI } from '../support/lab.js';
import { scoped } from '../support/scope.js';
import { cpuTimeOf, memoryOf } from '../support/usage.js';
import { costOf } from './process-cost.js';
import { formatNumber, target } from './report.js';
import { fleetOf, startOurs } from './servers.js';
import { inEast } from './workloads.js';

const MOST_IN_COMMIT = 1000;
/** How much the time for each device may grow, as room for noise. */
const MOST_GROWTH = 1.2;

/** One transaction in NSO's form, which gives each device a change of its own. */
function transactionFor(names) {
  const entry = (name) =>
    `<device><name>${name}</name><config>${inEast(`<description>bench ${name}</description>`)}</config></device>`;
  return fileWith(
    'transaction.xml',
    `<devices xmlns="http://tail-f.com/ns/ncs">${names.map(entry).join('\n')}</devices>`,
  );
}

function measure(count, committed) {
  return scoped(async (t) => {
    const { pid, state, ready } = await startOurs(t, fleetOf(count));
    const cdb = folderWith();
    const step = async (args, result, expected) => {
      const before = cpuTimeOf(pid).own;
      const cost = await costOf(process.execPath, [CLI, 'controller', ...args, '--cdb', cdb, '--json']);
      const done = JSON.parse(cost.stdout).devices.filter((device) => device.result === result);
      assert.equal(done.length, expected, `${args[0]} gave ${result} for the wrong number of devices`);
      return { ...cost, cpuMs: cost.cpuMs + cpuTimeOf(pid).own - before };
    };
    const onboard = await step(['onboard', '--state', state], 'true', count);
    const sync = await step(['sync-from', '--all'], 'true', count);
    const file = transactionFor(ready.devices.slice(0, committed).map(({ name }) => name));
    const commit = await step(['commit', file], 'committed', committed);
    await step(['check-sync', '--all'], 'in-sync', count);
    const status = await costOf(process.execPath, [CLI, 'status', '--check', '--state', state]);
    return {
      onboardMs: onboard.ms,
      onboardCpuMs: onboard.cpuMs,
      syncFromMs: sync.ms,
      syncFromCpuMs: sync.cpuMs,
      committedDevices: committed,
      commitMs: commit.ms,
      commitCpuMs: commit.cpuMs,
      statusMs: status.ms,
      controllerMb: Math.max(onboard.peakMb, sync.peakMb, commit.peakMb),
      peakMb: memoryOf(pid).peak,
    };
  });
}

export async function* controller({ devices }) {
  const figures = {};
  for (const share of [1 / 4, 1 / 2, 1]) {
    // The stand-in answers for a single device in another form.
    const part = (count) => Math.max(2, Math.round(count * share));
    figures[part(devices)] ??= await measure(part(devices), part(Math.min(devices, MOST_IN_COMMIT)));
  }
  const [[fewest, small]] = Object.entries(figures);
  const large = figures[devices];
  const growthOf = (what, name, [least, most]) =>
    target(
      `${what} for each device, at ${formatNumber(most)} over ${formatNumber(least)}`,
      large[name] / most / (small[name] / least),
      'x',
      {
        atMost: MOST_GROWTH,
      },
    );
  const growthsOf = (what, name, counts) => [
    growthOf(`${what}: time`, `${name}Ms`, counts),
    // Other work on the machine hardly changes this one.
    ...(small[`${name}CpuMs`] > 0 ? [growthOf(`${what}: CPU time`, `${name}CpuMs`, counts)] : []),
  ];
  yield {
    title: 'The stand-in controller, by devices with the demo fabric',
    figures,
    targets: [
      ...growthsOf('onboard', 'onboard', [Number(fewest), devices]),
      ...growthsOf('sync-from', 'syncFrom', [Number(fewest), devices]),
      ...growthsOf('commit', 'commit', [small.committedDevices, large.committedDevices]),
    ],
  };
}
