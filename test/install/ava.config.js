import config from '../../ava.config.js';

// These need the npm registry, so `npm test` leaves them out.
export default { ...config, files: ['test/install/*.check.ts'], concurrency: 1, timeout: '20m' };
