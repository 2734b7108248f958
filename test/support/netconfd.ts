import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { eventually } from './client.js';
import { folderWith, model } from './files.js';

/**
 * Debian's netconfd with the `bench-fabric` model. In place of sshd, which needs an account, a small SSH server
 * runs its subsystem. Gives the options that reach it.
 */
export async function netconfd(t) {
  const home = folderWith();
  const socket = join(home, 'socket');
  const start = (program, args, env = {}) => {
    const settings = { cwd: home, env: { HOME: home, ...env }, timeout: 300_000, killSignal: 'SIGKILL' };
    const child = spawn(`/usr/sbin/${program}`, args, settings);
    t.teardown(() => child.kill('SIGKILL'));
    return child;
  };
  const hostKeys = [ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 }).private];
  const server = new ssh2.Server({ hostKeys }, (connection) => {
    connection.on('error', () => undefined).on('authentication', (attempt) => attempt.accept());
    connection.on('session', (accept) =>
      accept().on('subsystem', (open) => {
        const env = { USER: 'admin', SSH_CONNECTION: `127.0.0.1 1 127.0.0.1 ${port}` };
        const { stdin, stdout } = start('netconf-subsystem', [`--ncxserver-sockname=${port}@${socket}`], env);
        stdout.pipe(open()).pipe(stdin.on('error', () => undefined));
      }),
    );
  }).listen(0, '127.0.0.1');
  t.teardown(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address();
  const options = {
    module: model('bench-fabric'),
    port,
    'ncxserver-sockname': socket,
    superuser: 'admin',
    target: 'candidate',
    log: join(home, 'log'),
  };
  start('netconfd', [
    '--no-startup',
    ...Object.entries(options).map(([name, value]) => `--${name}=${value}`),
  ]);
  await eventually(() => existsSync(socket));
  return ['--port', `${port}`];
}
