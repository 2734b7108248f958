// Turns TypeScript into JavaScript without checking types, which takes under a second.
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { isStale, treeOf } from './stale.js';

/** Beside `test`, so that a path relative to a test leads to the same place from its compiled form. */
const COMPILED_TESTS = 'dist-test';
const BUNDLED_TESTS = 'dist-bundle';

const CONSOLE = join('src', 'console');
const COMMAND = join('src', 'cli', 'main.ts');
const isTypeScript = (path) => path.endsWith('.ts');
const MODULES = { platform: 'node', format: 'esm', target: 'es2023', sourcemap: true };

/** Gives the `output` folder. */
async function rebuildIfStale(sources, output, compile) {
  const [inputs, stamp] = [sources.flatMap((source) => treeOf(source)), join(output, '.compiled')];
  if (!isStale(stamp, inputs)) return output;
  rmSync(output, { recursive: true, force: true });
  const { build } = await import('esbuild');
  await compile(build, inputs.filter(isTypeScript));
  writeFileSync(stamp, '');
  return output;
}

export const compileSource = () =>
  rebuildIfStale(['src'], 'dist', async (build, files) => {
    const entryPoints = files.filter((file) => !file.startsWith(CONSOLE + sep) && file !== COMMAND);
    await build({ ...MODULES, entryPoints, outbase: 'src', outdir: 'dist' });
    // Node takes longer to load the command's 400 files than most commands take to run.
    await build({
      ...MODULES,
      entryPoints: [COMMAND],
      outdir: 'dist/cli',
      bundle: true,
      splitting: true,
      chunkNames: 'bundle-[hash]',
      sourcesContent: false,
      packages: 'external',
    });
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

/** Leaves packages to Node, except two that are made of many small files. */
const keepPackages = {
  name: 'keep-packages',
  setup: (build) =>
    build.onResolve({ filter: /^[^.]/ }, ({ kind, path }) =>
      kind === 'entry-point' || /^(zod|hono)\b/.test(path) ? undefined : { external: true },
    ),
};

const TESTS = { ...MODULES, outbase: 'test', bundle: true };

/** Each test file has its own process, and Node loads a few large files much faster than hundreds of small ones. */
export const bundleTests = () =>
  rebuildIfStale(['test', 'src'], BUNDLED_TESTS, (build, files) =>
    build({
      ...TESTS,
      entryPoints: files.filter((file) => /\.(test|check)\.ts$/.test(file)),
      outdir: BUNDLED_TESTS,
      splitting: true,
      // Two folders deep, like the modules that look for the project's own files.
      chunkNames: 'chunks/[hash]',
      sourcesContent: false,
      plugins: [keepPackages],
    }),
  );

export const compileTests = () =>
  rebuildIfStale(['test'], COMPILED_TESTS, (build, entryPoints) =>
    build({ ...TESTS, entryPoints, outdir: COMPILED_TESTS, plugins: [importFromDist] }),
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
export async function bundleCommand(folder) {
  // Two folders deep, like the module that looks for the package's own files.
  const outdir = join(folder, 'command');
  await rebuildIfStale(['src'], outdir, (build) =>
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
