import { cpSync, existsSync, rmSync } from 'node:fs';
import test from 'ava';
import { newState } from '../support/lab.js';
import { levelOf } from './level.js';
import { Expected, Lost, mustBeRefused, Refused, Violation } from './model.js';
import { soak } from './soak.js';

test.serial('a brief soak, with faults and kills, agrees with the model', async (t) => {
  const plan = { seed: 'brief', operations: 1000, sessions: 10, killsAt: [0.5] };
  const { outcomes, faults, cutOff, kills, count, patches } = await soak(t, plan);
  const neverDone = Object.keys(outcomes).filter((name) => outcomes[name].done === 0);
  t.deepEqual(neverDone, []);
  t.deepEqual(Object.keys(faults).sort(), ['delay', 'disconnect', 'error', 'truncate']);
  t.true(cutOff > 0);
  t.true(patches > 0);
  t.is(kills, 2);
  t.true(count >= outcomes['increment under lock'].done);
});

test.serial('the soak fails a server that forgets commits in a restart', async (t) => {
  const backup = newState();
  const whileDown = (state) => {
    if (!existsSync(backup)) cpSync(state, backup, { recursive: true });
    rmSync(state, { recursive: true });
    cpSync(backup, state, { recursive: true });
  };
  await t.throwsAsync(soak(t, { seed: 'forgets', operations: 100, sessions: 4, killsAt: [0.3], whileDown }), {
    instanceOf: Violation,
    message: /^tenant soak-\d is \{.*\}, but must be \{/,
  });
});

test('the model allows the new value after an ok, the old after a refusal, and either after no answer', async (t) => {
  const allowedAfter = async (send) => {
    const allowed = [];
    for (const found of ['old', 'new', 'other']) {
      const expected = new Expected('it', 'old');
      await expected.write('new', send).catch(() => undefined);
      try {
        expected.observe(found);
        allowed.push(found);
      } catch (error) {
        t.true(error instanceof Violation);
      }
    }
    return allowed;
  };
  t.deepEqual(await allowedAfter(() => Promise.resolve()), ['new']);
  t.deepEqual(await allowedAfter(() => Promise.reject(new Refused())), ['old']);
  t.deepEqual(await allowedAfter(() => Promise.reject(new Lost())), ['old', 'new']);
});

test('a request that must be refused passes only with its own error-tag', async (t) => {
  const answeredBy = (send) => mustBeRefused('it', 'access-denied', send);
  await answeredBy(() => Promise.reject(new Refused('access-denied')));
  await t.throwsAsync(
    answeredBy(() => Promise.reject(new Refused('in-use'))),
    { instanceOf: Refused },
  );
  await t.throwsAsync(
    answeredBy(() => Promise.resolve()),
    { instanceOf: Violation },
  );
});

test('a read settles an unanswered write for good', async (t) => {
  const expected = new Expected('it', 'old');
  await t.throwsAsync(expected.write('new', () => Promise.reject(new Lost())));
  expected.observe('old');
  t.throws(() => expected.observe('new'), { instanceOf: Violation });
});

test('a size is level despite warm-up and garbage collection, but not with a steady leak', (t) => {
  const isLevel = (sizeAt) => {
    const samples = Array.from({ length: 200 }, (_, n) => ({ share: (n + 1) / 200, size: sizeAt(n) }));
    return levelOf(samples, 'size').isLevel;
  };
  const healthy = (n) => 100 + Math.min(n, 80) + (n % 7) * 10;
  t.true(isLevel(healthy));
  t.false(isLevel((n) => healthy(n) + n / 2));
});
