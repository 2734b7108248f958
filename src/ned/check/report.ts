/** The kinds of finding, in the order of the report. The last four are checked only with `--write`. */
export const KINDS = [
  'compile',
  'build',
  'module',
  'revision',
  'feature',
  'node',
  'type',
  'keys',
  'config',
  'unreached',
  'read-back',
  'side-effect',
  'remainder',
] as const;

export type Kind = (typeof KINDS)[number];

export interface Finding {
  /** An error fails the check, and a warning does so only with `--strict`. */
  readonly severity: 'error' | 'warning';
  readonly kind: Kind;
  /** A file, a module or a path. */
  readonly subject: string;
  readonly message: string;
}

export interface Coverage {
  /** The configurable nodes that the NED manages on this device. */
  readonly total: number;
  /** How many of them were written and read back unchanged. */
  readonly reached: number;
  readonly writes: number;
  readonly refusals: number;
  /** Whether running was read at the end, and was as at the start. */
  readonly restored: boolean;
  /** Why the writing ended early. */
  readonly stopped?: string | undefined;
}

export interface Report {
  readonly ok: boolean;
  /** Whether warnings count against `ok`. */
  readonly strict: boolean;
  /** The modules that both sides have. */
  readonly modules: readonly string[];
  /** The kinds of finding that were looked for. */
  readonly checked: readonly Kind[];
  readonly findings: readonly Finding[];
  readonly coverage?: Coverage | undefined;
  /** How to get a newer NED, if the device is ahead of this one. */
  readonly advice?: string | undefined;
}

const withSeverity =
  (severity: Finding['severity']) =>
  (kind: Kind, subject: string, message: string): Finding => ({ severity, kind, subject, message });

export const error = withSeverity('error');
export const warning = withSeverity('warning');
