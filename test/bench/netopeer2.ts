import { execFileSync, spawn } from 'node:child_process';
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { userInfo } from 'node:os';
import { join, resolve } from 'node:path';
import ssh2 from 'ssh2';
import { eventually } from '../support/client.js';
import { fileWith, folderWith, model } from '../support/files.js';
import { freePort, privateKey, publicKey } from './servers.js';

const SERVER = 'sbin/netopeer2-server';
const SHARED_MEMORY = '/dev/shm';
/** In seconds. Its default is too short for a commit of 100,000 entries. */
const SYSREPO_TIMEOUT = '600';

/** Why Netopeer2 cannot be measured, if it cannot. */
export function whyNoNetopeer2() {
  const prefix = process.env.NETOPEER2;
  if (!prefix) return 'set NETOPEER2 to the prefix that Netopeer2 is installed in';
  if (!existsSync(join(prefix, SERVER))) throw new Error(`NETOPEER2 is ${prefix}, which has no ${SERVER}`);
  return undefined;
}

const sshPublicKey = (key) => ({
  'public-key-format': 'ietf-crypto-types:ssh-public-key-format',
  'public-key': ssh2.utils.parseKey(key).getPublicSSH().toString('base64'),
});

function hostKey() {
  const key = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
  return {
    ...sshPublicKey(key.export({ type: 'sec1', format: 'pem' })),
    'private-key-format': 'ietf-crypto-types:ec-private-key-format',
    'cleartext-private-key': key.export({ type: 'sec1', format: 'der' }).toString('base64'),
  };
}

/** The `ietf-netconf-server` configuration of one SSH endpoint with one user. */
function serverConfiguration(port, username) {
  const keys = { 'inline-definition': { 'public-key': [{ name: 'client', ...sshPublicKey(publicKey) }] } };
  const ssh = {
    'tcp-server-parameters': { 'local-address': '127.0.0.1', 'local-port': port },
    'ssh-server-parameters': {
      'server-identity': {
        'host-key': [{ name: 'server', 'public-key': { 'inline-definition': hostKey() } }],
      },
      'client-authentication': { users: { user: [{ name: username, 'public-keys': keys }] } },
    },
  };
  return {
    'ietf-netconf-server:netconf-server': {
      listen: { endpoints: { endpoint: [{ name: 'loopback', ssh }] } },
    },
    // Otherwise only root could write, and ours runs without access control too.
    'ietf-netconf-acm:nacm': { 'enable-nacm': false },
  };
}

async function isListening(port) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** The user's build of Netopeer2 with the `bench-fabric` model. It has a sysrepo repository of its own. */
export async function startNetopeer2(t) {
  const installed = (path) => resolve(process.env.NETOPEER2, path);
  const [home, port, { username }] = [folderWith(), await freePort(), userInfo()];
  const sharedPrefix = `vts-sim-bench-${randomUUID()}`;
  const env = {
    PATH: `${installed('bin')}:${process.env.PATH}`,
    SYSREPO_REPOSITORY_PATH: join(home, 'repository'),
    SYSREPO_SHM_PREFIX: sharedPrefix,
    SYSREPOCTL_EXECUTABLE: installed('bin/sysrepoctl'),
    NP2_MODULE_DIR: installed('share/yang/modules/netopeer2'),
    LN2_MODULE_DIR: installed('share/yang/modules/libnetconf2'),
    NP2_MODULE_PERMS: '600',
  };
  t.teardown(() => {
    const segments = readdirSync(SHARED_MEMORY).filter((name) => name.startsWith(sharedPrefix));
    for (const name of segments) rmSync(join(SHARED_MEMORY, name), { force: true });
  });
  const run = (program, ...args) => execFileSync(program, args, { env, cwd: home, stdio: 'pipe' });
  run('bash', installed('share/netopeer2/scripts/setup.sh'));
  run(installed('bin/sysrepoctl'), '--install', model('bench-fabric'));
  const configuration = fileWith('server.json', JSON.stringify(serverConfiguration(port, username)));
  run(installed('bin/sysrepocfg'), `--edit=${configuration}`, '--datastore=running');

  const flags = ['-d', '-p', join(home, 'pid'), '-t', SYSREPO_TIMEOUT];
  const server = spawn(installed(SERVER), flags, { env, cwd: home, stdio: ['ignore', 'ignore', 'pipe'] });
  t.teardown(() => server.kill('SIGKILL'));
  let output = '';
  server.stderr.on('data', (data) => (output += data));
  await eventually(async () => server.exitCode !== null || (await isListening(port)));
  if (server.exitCode !== null) throw new Error(`netopeer2-server ended: ${output}`);
  return { pid: server.pid, logins: [{ port, username, privateKey }] };
}
