export const DEFAULTS = {
  host: '127.0.0.1',
  port: 2022,
  httpPort: 8888,
  state: '.vts-sim',
  user: 'admin',
  password: 'admin',
} as const;
