import test from 'ava';
import { Progress } from '../../src/cli/progress.js';

test('without a terminal, short work prints nothing and long work a line now and then', (t) => {
  const { stderr } = process;
  const { write, isTTY } = stderr;
  const lines = [];
  let now = 0;
  performance.now = () => now;
  Object.assign(stderr, { isTTY: false, write: (line) => lines.push(line) });
  try {
    const progress = new Progress('devices', 3000);
    for (const step of ['checked', 'written']) {
      for (let done = 1; done <= 5; done++) {
        now += step === 'checked' ? 100 : 1000;
        progress.show(done, 5, step);
      }
    }
  } finally {
    delete performance.now;
    Object.assign(stderr, { isTTY, write });
  }
  t.deepEqual(lines, ['vts-sim: 3 of 5 written\n']);
});
