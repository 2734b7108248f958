import test from 'ava';
import fc from 'fast-check';
import { nextTransactionId } from '../../src/device/commit/transaction-id.js';
import { runs } from '../support/random-edits.js';

test('an id is the time in megaseconds, seconds and microseconds', (t) => {
  t.is(nextTransactionId(undefined, 1_474_877_541_281.25), '1474-877541-281250');
});

test('an id that the clock cannot give carries over', (t) => {
  t.is(nextTransactionId('1474-999999-999999', 0), '1475-000000-000000');
});

test('no id repeats, whatever the clock does', (t) => {
  const holds = (times) => {
    const ids = [];
    for (const time of times) ids.push(nextTransactionId(ids.at(-1), time));
    return new Set(ids).size === times.length;
  };
  t.notThrows(() =>
    fc.assert(
      fc.property(fc.array(fc.constantFrom(-1, 0, 0.001, 1, 1e9, 1.8e12, 1.8e12 + 0.001)), holds),
      runs(300),
    ),
  );
});
