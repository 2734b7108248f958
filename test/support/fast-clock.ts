import { inSlices } from '../../src/common/work.js';

/**
 * Runs work under a clock that gains a millisecond whenever it is read, so that it pauses often, and at the same
 * places on any machine. Only for serial tests.
 */
export async function withFastClock(work) {
  let [time, pauses] = [performance.now(), 0];
  function* counted() {
    for (;;) {
      const step = work.next();
      if (step.done) return step.value;
      pauses++;
      yield;
    }
  }
  performance.now = () => ++time;
  try {
    return { result: await inSlices(counted()), pauses };
  } finally {
    delete performance.now;
  }
}
