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
  /** Takes modules and data that break the rules of YANG, as vendors ship them. */
  readonly lenient?: boolean | undefined;
  /** A saved hello or YANG library, which picks the modules, revisions and features. */
  readonly capabilities?: string | undefined;
  /** Names of modules that are not implemented. `*` stands for any text. */
  readonly exclude?: readonly string[] | undefined;
  /** Adds the modules of NMDA (RFC 8342), dynamic subscriptions and YANG-Push. */
  readonly nmda?: boolean | undefined;
  /** Adds access control (RFC 8341) and its module. */
  readonly nacm?: boolean | undefined;
  /** Lists every warning, in place of a summary. */
  readonly allWarnings?: boolean | undefined;
}

export function hasOwnModules({ yang = [], ned }: ModuleOptions): boolean {
  return yang.length > 0 || ned !== undefined;
}
