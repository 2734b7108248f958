import test from 'ava';
import { LoginThrottle } from '../../src/auth/login-throttle.js';

function throttled() {
  const clock = { now: 0, waits: [] };
  const throttle = new LoginThrottle(
    () => clock.now,
    async (milliseconds) => void clock.waits.push(milliseconds),
  );
  return {
    clock,
    guess: (isRight = false, address = '192.0.2.1') => throttle.checkPassword(address, () => isRight),
  };
}

test('after three wrong passwords each attempt waits longer, until the right one', async (t) => {
  const { clock, guess } = throttled();
  for (let attempt = 0; attempt < 9; attempt++, clock.now += 10_000) t.is(await guess(), 'wrong');
  t.deepEqual(clock.waits.splice(0), [125, 250, 500, 1000, 2000, 2000]);
  t.is(await guess(true, '192.0.2.2'), 'right');
  t.deepEqual(clock.waits, []);
  t.deepEqual([await guess(true), await guess(true), clock.waits], ['right', 'right', [2000]]);
});

test('guesses in parallel queue up, and past a limit are not heard', async (t) => {
  const { clock, guess } = throttled();
  for (let attempt = 0; attempt < 3; attempt++) await guess();
  const verdicts = await Promise.all(Array.from({ length: 300 }, () => guess()));
  t.deepEqual(clock.waits.slice(0, 3), [125, 250, 375]);
  t.is(verdicts.at(-1), 'too-many');
});
