import { availableParallelism } from 'node:os';
import { bundleCommand, bundleTests, compileSource, compileTests } from './scripts/compile.js';

// Coverage is counted in the files of `dist`, so it cannot use bundles.
const isCovered = Boolean(process.env.NODE_V8_COVERAGE);
// Bundling the tests takes a second or two, which only a run of all of them wins back.
const runsAll = !process.argv.some((argument) => argument.startsWith('test/'));
// Compiling here, once, means that no way of starting ava can run stale code.
const [tests] = await Promise.all([runsAll && !isCovered ? bundleTests() : compileTests(), compileSource()]);
const command = isCovered ? {} : { BUNDLED_CLI: await bundleCommand(tests) };

// Node 20 spends a third of a short run optimising code that is about to end. This makes it wait longer.
const tuning = process.versions.node.startsWith('20.') ? ['--interrupt-budget=2000000'] : [];
// A test file is a short process on a busy machine, so it trades memory for fewer collections, and optimises less.
tuning.push(
  '--min-semi-space-size=16',
  '--initial-old-space-size=256',
  '--single-threaded-gc',
  '--no-flush-bytecode',
  '--max-inlined-bytecode-size-cumulative=100',
);

export default {
  files: ['test/**/*.test.ts'],
  typescript: { rewritePaths: { 'test/': `${tests}/` }, compile: false },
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
