import test from 'ava';
import { startDevice } from '../support/device.js';

test('a device that has stopped refuses an event, and so leaves its closed database alone', async (t) => {
  const { device, stop } = startDevice(t);
  await stop();
  await t.throwsAsync(device.injector.inject('random', new Map(), { user: 'admin', door: 'control' }), {
    message: 'vtc-1 is shutting down',
  });
});
