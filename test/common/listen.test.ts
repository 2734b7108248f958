import { EventEmitter } from 'node:events';
import test from 'ava';
import { listen } from '../../src/common/network.js';

/** A server whose port is taken. The real default ports may be in use where the tests run. */
class Taken extends EventEmitter {
  listen() {
    this.emit('error', Object.assign(new Error('address already in use'), { code: 'EADDRINUSE' }));
  }
}

for (const [port, option, message] of [
  [2022, '--port', /local NSO may hold it, .* NETCONF server .*; choose another --port, such as 12022$/],
  [
    8888,
    '--http-port',
    /local NSO may hold it, .* HTTPS server .*; choose another --http-port, such as 18888$/,
  ],
  [3000, '--port', /already in use; choose another --port$/],
]) {
  test(`when port ${port} is taken, the message says what to pass`, async (t) => {
    await t.throwsAsync(listen(new Taken(), '127.0.0.1', port, option), { message });
  });
}
