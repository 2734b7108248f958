import { closeSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { errorCode } from './errors.js';

export interface OpenFiles {
  readonly limit: number;
  readonly inUse: number;
}

/** Undefined where the system does not say, or sets no limit. */
export function openFiles(): OpenFiles | undefined {
  try {
    const [, limit] = /^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8')) ?? [];
    return limit === undefined ? limit : { limit: Number(limit), inUse: readdirSync('/proc/self/fd').length };
  } catch {
    return undefined;
  }
}

/** Node raises its soft limit to the hard one by itself, so it is the hard one that is too low. */
export function raiseOpenFiles(to: number | 'N' = 'N'): string {
  return `raise the hard limit on open files: ulimit -n ${to} as root, LimitNOFILE=${to} in systemd, or --ulimit nofile=${to} in Docker`;
}

/** Advice on which limit to raise, if the error says that no more files can be opened. */
export function remedyForOpenFiles(error: unknown): string | undefined {
  const code = errorCode(error);
  if (code === 'ENFILE') return "raise the system's limit on open files: sysctl fs.file-max or kern.maxfiles";
  return code === 'EMFILE' ? raiseOpenFiles() : undefined;
}

/** Tries to open one more file. Returns the error, or undefined if it worked. */
export function probeOpenFiles(): unknown {
  try {
    return closeSync(openSync(devNull, 'r'));
  } catch (error) {
    return error;
  }
}
