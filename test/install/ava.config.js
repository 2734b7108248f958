import config from '../../ava.config.js';

// These need the npm registry, so `npm test` leaves them out, and they keep the machine's certificates.
export default {
  ...config,
  files: ['test/install/*.check.ts'],
  environmentVariables: {},
  concurrency: 1,
  timeout: '20m',
};
