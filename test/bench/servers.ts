// Each server is a process of its own, reached over SSH on loopback with the same key and the same cipher.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { eventually } from '../support/client.js';
import { fileWith, folderWith, model } from '../support/files.js';
import { newState, serve } from '../support/lab.js';

const [NETCONFD, SUBSYSTEM, SSHD] = ['netconfd', 'netconf-subsystem', 'sshd'].map(
  (name) => `/usr/sbin/${name}`,
);

const newKey = () => ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 });
export const { private: privateKey, public: publicKey } = newKey();
const authorizedKeys = fileWith('authorized_keys', `${publicKey}\n`);

/** `vts-sim serve`, with its defaults but for `args`. */
export async function startOurs(t, args, state = newState()) {
  const start = performance.now();
  const served = await serve(t, { state, args: ['--json', '--authorized-keys', authorizedKeys, ...args] });
  return {
    ...served,
    readyMs: performance.now() - start,
    logins: served.ready.devices.map(({ port }) => ({ port, username: 'admin', privateKey })),
    async restart() {
      await served.kill('SIGTERM');
      return startOurs(t, args, served.state);
    },
  };
}

/** Linux searches long for a free port once some 7,000 are taken, which is not the server's time. */
const MOST_ON_FREE_PORTS = 2000;

/** The options for a fleet. A large one gets consecutive ports below those that the system hands out. */
export function fleetOf(count) {
  return ['--devices', `${count}`, ...(count > MOST_ON_FREE_PORTS ? ['--port', '20000'] : [])];
}

/** Why netconfd cannot be measured, if it cannot. */
export function whyNoNetconfd() {
  const missing = [NETCONFD, SUBSYSTEM, SSHD].filter((path) => !existsSync(path));
  return missing.length > 0
    ? `there is no ${missing.join(' or ')}; install netconfd and openssh-server`
    : undefined;
}

/** Debian's netconfd with the `bench-fabric` model, behind an sshd of its own. */
export async function startNetconfd(t) {
  const home = folderWith();
  const [socket, hostKey, config] = ['socket', 'host_key', 'sshd_config'].map((name) => join(home, name));
  const { username, uid } = userInfo();
  const port = await freePort();
  const settings = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey "${hostKey}"`,
    `AuthorizedKeysFile "${authorizedKeys}"`,
    'AuthenticationMethods publickey',
    'StrictModes no',
    'PidFile none',
    `Subsystem netconf ${SUBSYSTEM} --ncxserver-sockname=${port}@${socket}`,
  ];
  writeFileSync(hostKey, newKey().private, { mode: 0o600 });
  writeFileSync(config, `${settings.join('\n')}\n`);
  // As root, sshd needs this for privilege separation, and only its service would make it.
  if (uid === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });

  const start = async (program, args, isReady) => {
    const child = spawn(program, args, { cwd: home, env: { HOME: home } });
    t.teardown(() => child.kill('SIGKILL'));
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
    await eventually(() => isReady(output) || child.exitCode !== null);
    if (child.exitCode !== null) throw new Error(`${program} ended: ${output}`);
    return child;
  };
  await start(SSHD, ['-D', '-e', '-f', config], (output) => output.includes('Server listening'));
  const options = {
    module: model('bench-fabric'),
    port,
    'ncxserver-sockname': socket,
    superuser: username,
    target: 'candidate',
    'log-level': 'error',
  };
  const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
  const { pid } = await start(NETCONFD, ['--no-startup', ...flags], () => existsSync(socket));
  // netconfd drops a request that it reads along with the hello.
  return { pid, logins: [{ port, username, privateKey, pauseAfterHello: 500 }] };
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
