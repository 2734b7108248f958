import test from 'ava';
import { restoreState } from './support/state.js';
import { perform } from './support/transcript.js';
import { Workplace } from './support/workplace.js';

test('a released state opens with its switches in step, even one that is down and locked', async (t) => {
  const place = new Workplace();
  t.teardown(() => place.close());
  restoreState(place);
  await perform(place, { serve: '--lab lab.yaml --state state --port 0 --http-port 0 --json' });
  const report = async (name) =>
    (await perform(place, { request: `GET /control/v1/switches/${name}?device=vts` })).body;
  const [first, second] = [await report('leaf-1'), await report('leaf-2')];
  t.like(first, { differs: false, isDown: false, adminState: 'unlocked' });
  t.like(second, { differs: false, isDown: true, adminState: 'southbound-locked' });
  for (const { config, intended } of [first, second]) {
    t.true(config.includes('feature vpc'));
    t.deepEqual(config, intended);
  }
});
