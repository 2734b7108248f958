// Installs and builds whatever is missing or stale. It is plain JavaScript because it runs before both.
import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const COMPILER = 'node_modules/typescript/bin/tsc';
const STAMP = 'dist/.built';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// Their output goes to standard error, which leaves standard output to the command that follows.
function run(command, args, options = {}) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

// npm writes the lock file last, so during its own install that says nothing about staleness.
const isInstalling = process.env.npm_lifecycle_event === 'prepare';
const isStale = modified('package-lock.json') > modified('node_modules/.package-lock.json') + 5000;
if (!modified(COMPILER) || (isStale && !isInstalling)) {
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--global=false'], {
    shell: process.platform === 'win32',
  });
}

const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
if ([...sources, 'tsconfig.json', 'package-lock.json'].some((path) => modified(path) > modified(STAMP))) {
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, [COMPILER]);
  chmodSync('dist/cli/main.js', 0o755);
  const { buildSync } = await import('esbuild');
  buildSync({
    entryPoints: ['main.tsx', 'main.css', 'index.html', 'icon.svg'].map((name) => `src/console/${name}`),
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: 'dist/console',
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
  });
  writeFileSync(STAMP, '');
}
