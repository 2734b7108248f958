import { setImmediate as nextTurn } from 'node:timers/promises';
import test from 'ava';
import { WorkQueue } from '../../src/common/work-queue.js';
import { atOnce, briefly, isPauseDue } from '../../src/common/work.js';

function* until(isDone, result) {
  while (!isDone()) if (isPauseDue()) yield;
  return result;
}

test('long work lets another queue run, and holds back its own', async (t) => {
  const [first, second] = [new WorkQueue(), new WorkQueue()];
  const log = [];
  const long = first.run(until(() => log.length > 0, 'long'));
  const behind = first.run(briefly(() => log.push('behind')));
  await nextTurn();
  await second.run(briefly(() => log.push('other')));
  await behind;
  t.deepEqual([await long, log], ['long', ['other', 'behind']]);
});

test('work that fails does not stop the queue', async (t) => {
  const queue = new WorkQueue();
  await t.throwsAsync(queue.run(briefly(() => JSON.parse('{'))), { instanceOf: SyntaxError });
  t.is(await queue.run(briefly(() => 1)), 1);
});

test('work that is queued from inside other work comes after it', async (t) => {
  const queue = new WorkQueue();
  const log = [];
  await queue.run(briefly(() => [queue.run(briefly(() => log.push('inner'))), log.push('outer')]));
  t.deepEqual(log, ['outer', 'inner']);
});

test('work that is run at once is never asked to pause', (t) => {
  const end = performance.now() + 30;
  t.false(
    atOnce(
      briefly(() => {
        while (performance.now() < end) if (isPauseDue()) return true;
        return false;
      }),
    ),
  );
});

test('a closed queue finishes what was waiting, and runs nothing that comes later', async (t) => {
  const queue = new WorkQueue();
  const log = [];
  const logging = (word) => briefly(() => void log.push(word));
  let isDone = false;
  queue.post(until(() => isDone));
  queue.post(logging('waiting'));
  const closed = queue.close(logging('last'), new Error('closed'));
  queue.post(logging('timer'));
  const late = t.throwsAsync(queue.run(logging('late')), { message: 'closed' });
  isDone = true;
  await Promise.all([closed, late]);
  t.deepEqual(log, ['waiting', 'last']);
});
