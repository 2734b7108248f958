import type { NedPackage } from '../yang/source/ned-files.js';

export const DEFAULTS = {
  host: '127.0.0.1',
  port: 2022,
  httpPort: 8888,
  state: '.vts-sim',
  cdb: '.vts-sim-cdb',
  device: 'vtc-1',
  devicePrefix: 'vtc',
  user: 'admin',
  password: 'admin',
  transactionMode: 'lock-reset-candidate',
} as const;

/** Where the modules come from. `yang` or `ned` replaces the built-in VTS modules. */
export interface ModuleOptions {
  readonly yang?: readonly string[] | undefined;
  readonly ned?: string | NedPackage | undefined;
  readonly yangPath?: readonly string[] | undefined;
  readonly disableFeature?: readonly string[] | undefined;
}

export function hasOwnModules({ yang = [], ned }: ModuleOptions): boolean {
  return yang.length > 0 || ned !== undefined;
}
