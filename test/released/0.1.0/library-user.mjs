// Uses every export, option and method of the library, and prints what it got.
import * as library from 'vts-sim';

const members = (object) => JSON.parse(JSON.stringify(object, (_, v) => (typeof v === 'function' ? 'function' : v)));
const seen = { exports: members({ ...library }) };
const login = { host: '127.0.0.1', port: 0, httpPort: 0, user: 'ann', password: 'example', state: 'library-state' };
const lab = await library.startLab({
  ...login,
  devices: 2,
  config: 'shelf.xml',
  yang: ['shelf-ned/src/yang/shelf.yang'],
  yangPath: ['.'],
  transactionMode: 'running-only',
  autoConfig: false,
});
try {
  const [device] = lab.devices;
  const relabel = () => device.inject('gui-edit', { path: '/shelf/label', value: 'new' });
  seen.lab = members(lab);
  await device.addFault('hold-lock');
  seen.refusal = await relabel().catch((error) => ({ isError: error instanceof Error, message: error.message }));
  await device.clearFaults();
  seen.change = await relabel();
  seen.noChange = typeof (await relabel());
  seen.history = await device.history();
  seen.latest = await device.history({ limit: 1 });
} finally {
  await lab.stop();
}
const empty = await library.startLab({ ...login, devices: 3, ned: 'shelf-ned', empty: true });
seen.empty = await empty.devices[2].history().finally(() => empty.stop());
console.log(JSON.stringify(seen));
