import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { CommandHosts } from '../../support/command-hosts.js';

// ava runs every test from the project's root.
const RELEASE = resolve('test/released/0.1.0');
const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(VTS_SIM_|NODE_OPTIONS$)/.test(name)),
);

// A signal would otherwise end the process with no `exit` event, and leave its lab running.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

export const releasedJson = (name) => JSON.parse(readFileSync(join(RELEASE, name), 'utf8'));

/** A user's folder: a copy of the release's files, with the package at `root` installed in it. */
export class Workplace {
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'vts-sim-released-')));
  children = [];

  constructor(root = resolve()) {
    this.root = root;
    this.program = join(root, JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).bin['vts-sim']);
    this.hosts = new CommandHosts(this.program, { cwd: this.folder, env: ENVIRONMENT, execArgv: [] });
    cpSync(RELEASE, this.folder, { recursive: true });
    mkdirSync(this.path('node_modules'));
    symlinkSync(root, this.path('node_modules/vts-sim'));
    process.on('exit', () => this.close());
  }

  path(name) {
    return join(this.folder, name);
  }

  command(args, env?) {
    return this.hosts.run(args, env);
  }

  /** Runs Node until its first line of output, which is JSON. */
  async node(args, env = {}) {
    const child = this.own(
      spawn(process.execPath, args, { cwd: this.folder, env: { ...ENVIRONMENT, ...env } }),
    );
    const closed = once(child, 'close');
    let stderr = '';
    child.stderr.on('data', (data) => (stderr += data));
    for await (const line of createInterface(child.stdout)) return JSON.parse(line);
    await closed;
    throw new Error(`node ${args.join(' ')} printed nothing: ${stderr}`);
  }

  async serve(args, env) {
    return (this.ready = await this.node([this.program, 'serve', ...args], env));
  }

  portOf(device) {
    return this.ready.devices.find(({ name }) => name === device).port;
  }

  own(child) {
    this.children.push(child);
    return child;
  }

  close() {
    for (const child of this.children) child.kill('SIGKILL');
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
