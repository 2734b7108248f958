// Turns TypeScript into JavaScript without checking types, which takes under a second.
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { isStale, treeOf } from './stale.js';

/** Beside `test`, so that a path relative to a test leads to the same place from its compiled form. */
export const COMPILED_TESTS = 'dist-test';

const CONSOLE = join('src', 'console');
const isTypeScript = (path) => path.endsWith('.ts');
const MODULES = { platform: 'node', format: 'esm', target: 'es2023', sourcemap: true };

async function rebuildIfStale(source, output, compile) {
  const [inputs, stamp] = [treeOf(source), join(output, '.compiled')];
  if (!isStale(stamp, inputs)) return;
  rmSync(output, { recursive: true, force: true });
  const { build } = await import('esbuild');
  await compile(build, inputs.filter(isTypeScript));
  writeFileSync(stamp, '');
}

export const compileSource = () =>
  rebuildIfStale('src', 'dist', async (build, files) => {
    const entryPoints = files.filter((file) => !file.startsWith(CONSOLE + sep));
    await build({ ...MODULES, entryPoints, outbase: 'src', outdir: 'dist' });
    chmodSync('dist/cli/main.js', 0o755);
    await build({
      entryPoints: ['main.tsx', 'main.css', 'index.html', 'icon.svg'].map((name) => join(CONSOLE, name)),
      loader: { '.html': 'copy', '.svg': 'copy' },
      outdir: 'dist/console',
      bundle: true,
      minify: true,
      format: 'esm',
      target: 'es2023',
    });
  });

/** Leaves every import an import, and points those of `src` at `dist`. */
const importFromDist = {
  name: 'import-from-dist',
  setup: (build) =>
    build.onResolve({ filter: /./ }, ({ kind, path }) =>
      kind === 'entry-point'
        ? undefined
        : { external: true, path: path.replace(/^((?:\.\.\/)+)src\//, '$1dist/') },
    ),
};

export const compileTests = () =>
  rebuildIfStale('test', COMPILED_TESTS, (build, entryPoints) =>
    build({
      ...MODULES,
      entryPoints,
      outbase: 'test',
      outdir: COMPILED_TESTS,
      // esbuild shows imports to a plugin only when it bundles.
      bundle: true,
      plugins: [importFromDist],
    }),
  );

/** esbuild would lose the named exports of a CommonJS package that is loaded by `import()`. */
const keepLazyPackages = {
  name: 'keep-lazy-packages',
  setup: (build) =>
    build.onResolve({ filter: /^[^.]/ }, ({ kind }) =>
      kind === 'dynamic-import' ? { external: true } : undefined,
    ),
};

/** The command and its packages in a few files, which start in half the time. Gives the path of its main file. */
export async function bundleCommand() {
  // Two folders deep, like the module that looks for the package's own files.
  const outdir = join(COMPILED_TESTS, 'command');
  await rebuildIfStale('src', outdir, (build) =>
    build({
      ...MODULES,
      entryPoints: ['src/cli/main.ts'],
      outdir,
      bundle: true,
      splitting: true,
      sourcemap: false,
      mainFields: ['module', 'main'],
      // These load native code from beside their own files.
      external: ['libsql', 'ssh2'],
      plugins: [keepLazyPackages],
      // Bundled CommonJS packages need `require` for Node's own modules.
      banner: { js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);" },
    }),
  );
  return resolve(outdir, 'main.js');
}
