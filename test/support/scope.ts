import { constants } from 'node:os';

const pending = new Set();

// A signal would otherwise end the process with no `exit` event, and leave its servers running.
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}
process.prependListener('exit', () => pending.forEach((teardown) => void teardown()));

/** Gives `work` the `teardown` of ava's `t`, so that a script can use the helpers of the tests. */
export async function scoped(work) {
  const teardowns = [];
  try {
    return await work({
      teardown(step) {
        teardowns.unshift(step);
        pending.add(step);
      },
    });
  } finally {
    for (const step of teardowns) {
      await step();
      pending.delete(step);
    }
  }
}
