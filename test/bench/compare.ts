import { scoped } from '../support/scope.js';
import { memoryOf } from '../support/usage.js';
import { formatNumber, target } from './report.js';
import { missingForNetconfd, startNetconfd, startOurs } from './servers.js';
import { Session } from './session.js';
import { Steps } from './steps.js';
import { benchFabric } from './workloads.js';

export async function* compare({ entries }) {
  const size = entries / 10;
  const title = `Beside netconfd, at ${formatNumber(size)} entries`;
  const missing = missingForNetconfd();
  if (missing.length > 0) {
    const skipped = `there is no ${missing.join(' or ')}; install netconfd and openssh-server`;
    return yield { title, figures: {}, targets: [], skipped };
  }
  const workload = benchFabric(size);
  const measure = (start) =>
    scoped(async (t) => {
      const { pid, logins } = await start(t);
      const steps = new Steps(await Session.open(t, logins[0]), workload);
      return { ...(await steps.measure()), peakMb: memoryOf(pid).peak };
    });
  const ours = await measure((t) => startOurs(t, workload.args));
  const netconfd = await measure(startNetconfd);
  const ratio = (what, name, atLeast?) =>
    target(`${what}, netconfd over vts-sim`, netconfd[name] / ours[name], 'x', { atLeast });
  yield {
    title,
    figures: { 'vts-sim': ours, netconfd },
    targets: [
      ratio('bulk commit', 'bulkCommitMs', 8),
      ratio('one-leaf commit', 'oneLeafCommitMs', 500),
      ratio('read all', 'readAllMs', 2),
      ratio('read one', 'readOneMs', 2),
      ratio('peak memory', 'peakMb'),
    ],
  };
}
