import { createServer } from 'node:net';
import { connect } from './lab.js';

const listenOn = (port) =>
  new Promise((resolve) => {
    const server = createServer();
    server.on('error', () => resolve(undefined)).listen(port, '127.0.0.1', () => resolve(server));
  });

export const close = (server) => new Promise((resolve) => server.close(resolve));

/** Servers on consecutive ports, below those that the system hands out. Closing one frees its port. */
export async function holdPorts(t, count) {
  for (;;) {
    const first = 10_000 + Math.floor(Math.random() * 20_000);
    const servers = await Promise.all(Array.from({ length: count }, (_, index) => listenOn(first + index)));
    t.teardown(() => Promise.all(servers.filter(Boolean).map(close)));
    if (servers.every(Boolean)) return { first, servers };
  }
}

export async function hostKey(t, port) {
  let seen;
  await connect(t, port, { hostVerifier: (key) => Boolean((seen = key.toString('base64'))) });
  return seen;
}
