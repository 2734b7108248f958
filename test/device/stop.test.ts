import test from 'ava';
import { startDevice } from '../support/device.js';

test('a device that has stopped refuses an event, and so leaves its closed database alone', async (t) => {
  const { simulator, stop } = startDevice(t);
  await stop();
  await t.throwsAsync(simulator.injector.inject('random', new Map(), { user: 'admin', source: 'control' }), {
    message: 'vtc-1 is shutting down',
  });
});
