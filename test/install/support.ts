import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { folderWith, projectPath } from '../support/files.js';
import { run } from '../support/lab.js';

const COMPILERS = ['cc', 'c++', 'gcc', 'g++', 'clang', 'make'];

/** A machine on which every compiler fails, and which knows nothing of the checkout's own npm run. */
export function bareMachine() {
  const folder = folderWith(Object.fromEntries(COMPILERS.map((name) => [name, '#!/bin/sh\nexit 127\n'])));
  for (const name of readdirSync(folder)) chmodSync(join(folder, name), 0o755);
  const path = process.env.PATH.split(delimiter).filter((each) => !each.includes('node_modules/.bin'));
  const ofThisRun = Object.keys(process.env).filter((name) =>
    /^npm_(package|lifecycle|config_local_prefix)/.test(name),
  );
  return {
    ...Object.fromEntries(ofThisRun.map((name) => [name, undefined])),
    PATH: [folder, ...path].join(delimiter),
  };
}

/** Gives all the output, and throws if the command fails. */
export async function shell(command, options = {}) {
  const { status, stdout, stderr } = await run('sh', ['-ec', command], { timeout: 900_000, ...options });
  if (status !== 0) throw new Error(`${command} gave ${status}:\n${stdout}${stderr}`);
  return stdout + stderr;
}

/** The files that git would have, as they are now. */
export async function freshCheckout() {
  const folder = folderWith();
  const listed = await shell('git ls-files -z --cached --others --exclude-standard', {
    cwd: projectPath('.'),
  });
  for (const file of listed.split('\0').filter(Boolean)) cpSync(projectPath(file), join(folder, file));
  return folder;
}

/** Starts a command that serves with `--json`, and waits until it is ready. */
export async function started(t, program, args, { cwd, env }) {
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const closed = once(child, 'close');
  t.teardown(() => child.kill('SIGKILL'));
  const server = { stderr: '', terminate: async () => (child.kill('SIGTERM'), (await closed)[0]) };
  child.stderr.on('data', (data) => (server.stderr += data));
  for await (const line of createInterface(child.stdout)) return Object.assign(server, JSON.parse(line));
  await closed;
  throw new Error(`${program} ended: ${server.stderr}`);
}
