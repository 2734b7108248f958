import { scoped } from '../support/scope.js';
import { memoryOf } from '../support/usage.js';
import { startNetopeer2, whyNoNetopeer2 } from './netopeer2.js';
import { formatNumber, target } from './report.js';
import { startNetconfd, startOurs, whyNoNetconfd } from './servers.js';
import { Session } from './session.js';
import { Steps } from './steps.js';
import { benchFabric } from './workloads.js';

const COMPARED = {
  bulkCommitMs: 'bulk commit',
  oneLeafCommitMs: 'one-leaf commit',
  readAllMs: 'read all',
  readOneMs: 'read one',
  peakMb: 'peak memory',
};

/** `share` is of `--entries`. `atLeast` is how many times our figure the peer's must be. */
const PEERS = {
  netconfd: {
    start: startNetconfd,
    whyNot: whyNoNetconfd,
    share: 1 / 10,
    atLeast: { bulkCommitMs: 8, oneLeafCommitMs: 500, readAllMs: 2, readOneMs: 2 },
  },
  Netopeer2: {
    start: startNetopeer2,
    whyNot: whyNoNetopeer2,
    share: 1,
    atLeast: { bulkCommitMs: 8, oneLeafCommitMs: 1300, readAllMs: 4, readOneMs: 1.3, peakMb: 5.6 },
  },
};

async function beside(name, { start, whyNot, share, atLeast }, entries) {
  const size = Math.round(entries * share);
  const title = `Beside ${name}, at ${formatNumber(size)} entries`;
  const skipped = whyNot();
  if (skipped) return { title, figures: {}, targets: [], skipped };
  const workload = benchFabric(size);
  const measure = (startServer) =>
    scoped(async (t) => {
      const { pid, logins } = await startServer(t);
      const steps = new Steps(await Session.open(t, logins[0]), workload);
      return { ...(await steps.measure()), peakMb: memoryOf(pid).peak };
    });
  const ours = await measure((t) => startOurs(t, workload.args));
  const theirs = await measure(start);
  return {
    title,
    figures: { 'vts-sim': ours, [name]: theirs },
    targets: Object.entries(COMPARED).map(([figure, what]) =>
      target(`${what}, ${name} over vts-sim`, theirs[figure] / ours[figure], 'x', {
        atLeast: atLeast[figure],
      }),
    ),
  };
}

export async function* compare({ entries }) {
  for (const [name, peer] of Object.entries(PEERS)) yield await beside(name, peer, entries);
}
