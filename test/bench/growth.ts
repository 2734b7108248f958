import { scoped } from '../support/scope.js';
import { memoryOf } from '../support/usage.js';
import { formatNumber, target } from './report.js';
import { startOurs } from './servers.js';
import { Session } from './session.js';
import { commit, Steps } from './steps.js';
import { assertConfigured, measureEventAndRest } from './vts-steps.js';
import { benchFabric, vtsNetworks, vtsOverlay } from './workloads.js';

const SMALL_WRITES = {
  oneLeafCommitMs: 'one-leaf commit',
  eventMs: 'injected event',
  restWriteMs: 'REST write',
};

/** Measures one size on a new state folder. `more` takes further figures before the restart. */
function measure(workload, more?) {
  return scoped(async (t) => {
    // The first start also makes keys, which a restart does not.
    const server = await (await startOurs(t, workload.args)).restart();
    const steps = new Steps(await Session.open(t, server.logins[0]), workload);
    const figures = {
      ...(await steps.measure()),
      ...(await more?.(t, server, steps.session)),
      peakMb: memoryOf(server.pid).peak,
    };
    const restarted = await server.restart();
    steps.session = await Session.open(t, restarted.logins[0]);
    await steps.readAll();
    if (workload.leaf) await assertConfigured(restarted, workload.leaf);
    return { ...figures, emptyRestartMs: server.readyMs, restartMs: restarted.readyMs };
  });
}

async function series(title, entries, measureAt, memoryBound?) {
  const sizes = [entries / 100, entries / 10, entries];
  const figures = {};
  for (const size of sizes) figures[size] = await measureAt(size);
  const [small, medium, large] = sizes;
  const at = `at ${formatNumber(large)}`;
  const growthOf = (what, name, base, atMost) =>
    target(`${what}, ${at} over ${formatNumber(base)}`, figures[large][name] / figures[base][name], 'x', {
      atMost,
    });
  const { peakMb, restartMs, bulkCommitMs } = figures[large];
  const targets = [
    ...Object.entries(SMALL_WRITES)
      .filter(([name]) => name in figures[large])
      .map(([name, what]) => growthOf(what, name, small, 2)),
    growthOf('bulk commit', 'bulkCommitMs', medium, 12),
    target(`restart over bulk commit, ${at}`, restartMs / bulkCommitMs, 'x', { atMost: 1 }),
    target(`peak memory ${at}`, peakMb, 'MB', memoryBound),
  ];
  return { title, figures, targets };
}

export async function* growth({ entries }) {
  const measureAt = (size) => measure(benchFabric(size));
  yield await series('Growth on bench-fabric, by entries', entries, measureAt, { atMost: 400 });
}

function measureBulkCommit(args, config) {
  return scoped(async (t) => {
    const { logins, pid } = await startOurs(t, args);
    const bulkCommitMs = await commit(await Session.open(t, logins[0]), config);
    return { bulkCommitMs, peakMb: memoryOf(pid).peak };
  });
}

export async function* vts({ entries }) {
  const fabric = benchFabric(entries);
  const fabricMs = (await measureBulkCommit(fabric.args, fabric.config())).bulkCommitMs;
  const ratioOf = ({ bulkCommitMs }) =>
    target(
      `bulk commit over that of bench-fabric, at ${formatNumber(entries)}`,
      bulkCommitMs / fabricMs,
      'x',
      { atMost: 2 },
    );
  for (const [layout, tenants] of Object.entries({ 'ten tenants': 10, 'one tenant': 1 })) {
    const measureAt = (size) => measure(vtsOverlay(size, tenants), measureEventAndRest);
    const title = `Growth on the VTS modules, by entries in ${layout}`;
    const { figures, targets } = await series(title, entries, measureAt, { atMost: 350 });
    yield { title, figures, targets: [...targets, ratioOf(figures[entries])] };
  }
  const networks = await measureBulkCommit([], vtsNetworks(entries));
  yield {
    title: 'Networks without ports on the VTS modules',
    figures: { [entries]: networks },
    targets: [ratioOf(networks), target('peak memory', networks.peakMb, 'MB', { atMost: 350 })],
  };
}

/** Its only target is that every step works. */
export async function* million({ entries }) {
  const size = entries * 10;
  const figures = { [size]: await measure(benchFabric(size)) };
  yield { title: `${formatNumber(size)} entries on bench-fabric`, figures, targets: [] };
}
