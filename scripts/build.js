// Installs and builds whatever is missing or stale. It is plain JavaScript because it runs before both.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { compileSource } from './compile.js';
import { isStale, modified, treeOf } from './stale.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const TSC = 'node_modules/typescript/bin/tsc';
const DECLARED = 'dist/.declared';

// Their output goes to standard error, which leaves standard output to the command that follows.
function run(command, args, options = {}) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

// npm writes the lock file last, so during its own install that says nothing about staleness.
const isInstalling = process.env.npm_lifecycle_event === 'prepare';
const isLockNewer = modified('package-lock.json') > modified('node_modules/.package-lock.json') + 5000;
if (!modified(TSC) || (isLockNewer && !isInstalling)) {
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--global=false'], {
    shell: process.platform === 'win32',
  });
}

await compileSource();
if (isStale(DECLARED, treeOf('src'))) {
  run(process.execPath, [TSC, '--emitDeclarationOnly']);
  writeFileSync(DECLARED, '');
}
