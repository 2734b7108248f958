export default {
  files: ['test/**/*.test.ts'],
  extensions: { ts: 'module' },
  nodeArguments: ['--import=tsx'],
  // tsx does not load in worker threads.
  workerThreads: false,
  timeout: '5m',
};
