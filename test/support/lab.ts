import assert from 'node:assert';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import ssh2 from 'ssh2';
import { Models } from '../../src/lab/models.js';
import { serveLab } from '../../src/serve-lab.js';
import { Client } from './client.js';
import { CommandHosts } from './command-hosts.js';
import { strictLog } from './device.js';
import { folderWith, projectPath } from './files.js';
import { withSharedKeys } from './keys.js';

export const CLI = projectPath('dist/cli/main.js');
/** Node's arguments for `vts-sim`: the quick start that `ava.config.js` sets up, or else the command as it ships. */
export const COMMAND = [
  ...process.execArgv.filter((flag) => flag.startsWith('--interrupt-budget')),
  process.env.BUNDLED_CLI ?? CLI,
];
export const FREE_PORTS = ['--port', '0', '--http-port', '0'];
const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith('VTS_SIM_')),
);

/** For the labs that serve the modules that ship, which give no warnings. */
const shippedModels = new Models(() => assert.fail);
const OWN_FILES = ['yang', 'yangPath', 'ned', 'config', 'operational', 'replies', 'lab', 'log'];

export const newState = () => join(folderWith(), 'state');

/** A lab in this process. With a `state` or a `host` of its own, it also makes its own keys. */
export async function lab(t, options = {}) {
  const defaults = {
    host: '127.0.0.1',
    port: 0,
    httpPort: 0,
    user: 'admin',
    password: 'admin',
    models: OWN_FILES.some((option) => option in options) ? undefined : shippedModels,
    state: options.state || options.host ? newState() : await withSharedKeys(newState()),
  };
  const all = { ...defaults, ...options };
  const started = await serveLab(all, options.log ?? strictLog(t));
  t.teardown(() => started.stop());
  return { ...started, state: all.state, port: started.devices[0].port };
}

export function run(program, args, { input = '', env = {}, ...options } = {}) {
  return new Promise((resolve) => {
    const settings = { env: { ...ENVIRONMENT, ...env }, timeout: 120_000, maxBuffer: 2 ** 28, ...options };
    const child = execFile(program, args, settings, (_, stdout, stderr) =>
      resolve({ status: child.exitCode, stdout, stderr }),
    );
    child.stdin.on('error', () => undefined).end(input);
  });
}

const hosts = new CommandHosts(COMMAND.at(-1), {
  env: ENVIRONMENT,
  execArgv: process.execArgv.filter((flag) => flag !== '--enable-source-maps'),
});
/** These read standard input, or leave limits, locks or V8's flags behind in their process. */
const NEEDS_PROCESS = /^(serve|--limit.*|--manual)$/;

/** Runs `vts-sim`. With `options`, it is always in a process of its own. */
export function cli(args, options?) {
  const isAlone = options || process.env.NODE_V8_COVERAGE || args.some((word) => NEEDS_PROCESS.test(word));
  return isAlone ? run(process.execPath, [...COMMAND, ...args], options) : hosts.run(args);
}

/**
 * `vts-sim serve` in a process of its own. `prefix` is a command that runs it.
 * It makes keys only if it is given a new `state`.
 */
export async function serve(
  t,
  { state, args = ['--json'], prefix = [], env = {}, cwd, isReady = () => true } = {},
) {
  state ??= await withSharedKeys(newState());
  const [program, ...rest] = [
    ...prefix,
    process.execPath,
    ...COMMAND,
    'serve',
    '--state',
    state,
    ...FREE_PORTS,
    ...args,
  ];
  const child = spawn(program, rest, {
    cwd,
    env: { ...ENVIRONMENT, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'close');
  const kill = async (signal) => {
    child.kill(signal);
    return (await exited)[0];
  };
  t.teardown(() => kill('SIGKILL'));
  const served = {
    state,
    kill,
    pid: child.pid,
    stdout: '',
    stderr: '',
    cli: (...words) => cli([...words, '--state', state]),
  };
  child.stderr.on('data', (data) => (served.stderr += data));
  for await (const line of createInterface(child.stdout)) {
    served.stdout += `${line}\n`;
    if (!isReady(line)) continue;
    const ready = args.includes('--json') ? JSON.parse(line) : undefined;
    return Object.assign(served, { ready, port: ready?.devices[0].port });
  }
  await exited;
  throw new Error(`serve ended: ${served.stderr}`);
}

export function sshConnection(t, port, options = {}) {
  const connection = new ssh2.Client();
  t.teardown(() => connection.destroy());
  return new Promise((resolve, reject) => {
    connection.on('ready', () => resolve(connection.setNoDelay(true))).on('error', reject);
    connection.on('close', () => reject(new Error('the connection closed before the login')));
    connection.connect({
      host: '127.0.0.1',
      port,
      username: 'admin',
      password: 'admin',
      readyTimeout: 120_000,
      ...options,
    });
  });
}

export function netconfOn(connection, version?) {
  return new Promise((resolve, reject) => {
    connection.subsys('netconf', (error, channel) =>
      error ? reject(error) : resolve(new Client(channel).start(version)),
    );
  });
}

export const connect = async (t, port, options?) => netconfOn(await sshConnection(t, port, options));
