import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Transform } from 'node:stream';
import ssh2 from 'ssh2';
import { eventually } from './client.js';
import { folderWith, model } from './files.js';

/**
 * netconfd loses a request that it reads together with the hello. The client's pause prevents that on an idle
 * machine, but not beside other tests, so the request waits here until the log shows that the hello was read.
 */
function helloAlone(log) {
  const END = ']]>]]>';
  const activeCount = () => readFileSync(log, 'utf8').split('now active').length;
  let head = '';
  return new Transform({
    transform(chunk, _, done) {
      if (head.includes(END)) return done(null, chunk);
      head += chunk;
      const end = head.indexOf(END);
      if (end < 0) return done();
      const before = activeCount();
      this.push(head.slice(0, end + END.length));
      eventually(() => activeCount() > before).then(() => done(null, head.slice(end + END.length)), done);
    },
  });
}

/**
 * Debian's netconfd with the `bench-fabric` model. In place of sshd, which needs an account, a small SSH server
 * runs its subsystem. Gives the options that reach it.
 */
export async function netconfd(t) {
  const home = folderWith();
  const [socket, log] = [join(home, 'socket'), join(home, 'log')];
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
        stdout
          .pipe(open())
          .pipe(helloAlone(log))
          .pipe(stdin.on('error', () => undefined));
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
    log,
  };
  start('netconfd', [
    '--no-startup',
    ...Object.entries(options).map(([name, value]) => `--${name}=${value}`),
  ]);
  await eventually(() => existsSync(socket));
  return ['--port', `${port}`];
}
