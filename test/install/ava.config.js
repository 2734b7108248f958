import config from '../../ava.config.js';

// These need the npm registry, so `npm test` leaves them out, and they keep the machine's certificates.
export default {
  ...config,
  files: ['test/install/*.check.ts'],
  environmentVariables: { npm_config_audit: 'false', npm_config_prefer_offline: 'true' },
  timeout: '20m',
};
