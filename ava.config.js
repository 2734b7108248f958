import { availableParallelism } from 'node:os';
import { bundleCommand, COMPILED_TESTS, compileSource, compileTests } from './scripts/compile.js';

// Compiling here, once, means that no way of starting ava can run stale code.
await Promise.all([compileSource(), compileTests()]);
// Coverage is counted in the files of `dist`.
const command = process.env.NODE_V8_COVERAGE ? {} : { BUNDLED_CLI: await bundleCommand() };

// Node 20 spends a third of a short run optimising code that is about to end. This makes it wait longer.
const tuning = process.versions.node.startsWith('20.') ? ['--interrupt-budget=2000000'] : [];

export default {
  files: ['test/**/*.test.ts'],
  typescript: { rewritePaths: { 'test/': `${COMPILED_TESTS}/` }, compile: false },
  // Tests clean up on the process's `exit` event, and the limits are the process's own.
  workerThreads: false,
  nodeArguments: tuning,
  environmentVariables: {
    ...command,
    // Node would parse all these certificates at each of several hundred starts, and no test needs them.
    NODE_EXTRA_CA_CERTS: '',
  },
  // One more than the cores, since tests also wait for timers and the disk.
  concurrency: availableParallelism() + 1,
  timeout: '5m',
};
